/// The textbook formulas on whole matrices, sharing no code with the product.
module internal GlsLang.Tests.Dense

open System
open MathNet.Numerics.LinearAlgebra

let matrix rows columns (entry: int -> int -> float) =
    Matrix<float>.Build.Dense(rows, columns, Func<int, int, float> entry)

let vector (values: float[]) = Vector<float>.Build.DenseOfArray values

let ofColumns (columns: float[][]) =
    Matrix<float>.Build.DenseOfColumnArrays columns

/// The autocorrelations of an ARMA process, from its weights on past innovations.
let armaCorrelation (phi: float[]) (theta: float[]) =
    let psi = Array.zeroCreate<float> 40_000

    for j in 0 .. psi.Length - 1 do
        psi[j] <-
            if j = 0 then 1.0
            elif j <= theta.Length then theta[j - 1]
            else 0.0

        for i in 1 .. min j phi.Length do
            psi[j] <- psi[j] + phi[i - 1] * psi[j - i]

        if abs psi[j] < 1e-100 then
            psi[j] <- 0.0

    let last = Array.FindLastIndex(psi, fun weight -> abs weight > 1e-20)

    let covariances =
        Array.init (last + 1) (fun lag -> lazy (Seq.sum (seq { for j in 0 .. last - lag -> psi[j] * psi[j + lag] })))

    fun (lag: float) ->
        if lag > float last then
            0.0
        else
            covariances[int lag].Value / covariances[0].Value

/// Independent groups, each correlated by the distance between its times.
let blocks (groups: int[]) (times: float[]) (correlation: float -> float) =
    matrix times.Length times.Length (fun i j ->
        if groups[i] = groups[j] then
            correlation (abs (times[i] - times[j]))
        else
            0.0)

type Gls =
    {
        Coefficients: Vector<float>
        /// (X'V⁻¹X)⁻¹.
        Unscaled: Matrix<float>
        Variance: float
        Residuals: Vector<float>
        Full: float
        Restricted: float
    }

    member this.Errors = (this.Unscaled.Diagonal() * this.Variance).PointwiseSqrt()

let gls (x: Matrix<float>) (y: Vector<float>) (v: Matrix<float>) =
    let inverse = v.Inverse()
    let information = x.Transpose() * inverse * x
    let coefficients = information.Solve(x.Transpose() * inverse * y)
    let residuals = y - x * coefficients
    let squares = residuals * (inverse * residuals)
    let n, df = float x.RowCount, float (x.RowCount - x.ColumnCount)

    let profiled count =
        -(count * (log (2.0 * Math.PI * squares / count) + 1.0)
          + v.Cholesky().DeterminantLn)
        / 2.0

    {
        Coefficients = coefficients
        Unscaled = information.Inverse()
        Variance = squares / df
        Residuals = residuals
        Full = profiled n
        Restricted = profiled df - log (information.Determinant()) / 2.0
    }
