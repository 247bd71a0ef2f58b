/// The cheaper routes that large problems take, each against the plain one.
module GlsLang.Tests.ShortCutTests

open System
open Expecto
open MathNet.Numerics
open GlsLang.Core.Correlations
open GlsLang.Core.Covariance
open GlsLang.Core.Fitting
open GlsLang.Core.Inference
open GlsLang.Core.Likelihoods
open GlsLang.Core.Optimization

[<Tests>]
let tests =
    testList
        "short cuts"
        [
            testCase
                "a large spatial fit, which starts from neighbourhoods, ends at the dense formula's peak"
                (fun () ->
                    let random, n = Random 8, 620

                    let east, north =
                        Array.init n (fun _ -> random.Between(0.0, 60.0)),
                        Array.init n (fun _ -> random.Between(0.0, 40.0))

                    let v range nugget =
                        Dense.matrix n n (fun i j ->
                            if i = j then
                                1.0
                            else
                                (1.0 - nugget)
                                * exp (-Double.Hypot(east[i] - east[j], north[i] - north[j]) / range))

                    let y = (v 5.0 0.2).Cholesky().Factor * Dense.vector (random.Normals n)

                    let outcome =
                        run
                            (csv [ "e", east; "n", north; "y", y.ToArray() ])
                            "model y ~ 1; errors exponential(nugget = true) over e, n estimate"

                    let found = outcome.Numbers("wls.parameters", "estimate")

                    let dense range nugget =
                        (Dense.gls (Dense.ofColumns [| Array.create n 1.0 |]) y (v range nugget)).Restricted

                    let peak = outcome.Number("wls.fit", "loglik")
                    near 1e-9 (dense found[0] found[1]) peak

                    for range, nugget in [ 1.01, 1.0; 0.99, 1.0; 1.0, 1.01; 1.0, 0.99 ] do
                        Expect.isLessThan (dense (found[0] * range) (found[1] * nugget)) peak "nearby")

            testCase "the short cuts for a long series reach the peak and curvature of the whole likelihood" (fun () ->
                for phi, theta in [ 0.6, 0.4; 0.95, 0.3; -0.3, -0.5 ] do
                    let random, n = Random 3, 60_000
                    let shocks, errors = random.Normals n, Array.zeroCreate n

                    for t in 1 .. n - 1 do
                        errors[t] <- phi * errors[t - 1] + shocks[t] + theta * shocks[t - 1]

                    let columns =
                        [|
                            Array.create n 1.0
                            Array.init n (fun t -> float t / float n)
                            random.Normals n
                            errors
                        |]

                    let correlation = ArmaCorrelation(ArmaOrder(1, 1), IsEstimated = true)
                    let model = CovarianceModel(RowLayout.Series n, correlation, [||])
                    let likelihood = WhiteningLikelihood(model, columns, Criterion(n, 3, true))
                    let quick = LikelihoodSearch.Maximize(likelihood, model, errors)

                    let plain =
                        Search.Finish(
                            likelihood,
                            Candidate([| 0.1; 0.1 |], likelihood.Value(ReadOnlySpan [| 0.1; 0.1 |]))
                        )

                    Expect.isTrue quick.Converged "converged"
                    allNear 1e-6 plain.Point quick.Point
                    allNear 1e-3 plain.Covariance.Values quick.Covariance.Values)

            property "forecasts from nearby rows equal those from the whole series" 12 (fun random ->
                let order, values =
                    random.Pick
                        [
                            ArmaOrder(1, 0), [| 0.8 |]
                            ArmaOrder(2, 1), [| 0.6; 0.2; 0.4 |]
                            ArmaOrder(0, 1), [| -0.95 |]
                            ArmaOrder(0, 1), [| -1.0 |]
                            ArmaOrder(0, 0, 1, 1, 12), [| 0.3; 0.5 |]
                        ]

                let n = 40_000

                let layout =
                    RowLayout.FromSteps(
                        Array.init n (fun row -> if row = 0 then 0 else random.Pick [ 1; 1; 1; 1; 1; 2; 13 ])
                    )

                let scale = Array.init n (fun _ -> random.Between(0.5, 2.0))
                let model = CovarianceModel(layout, ArmaCorrelation order, [||])

                let kriging =
                    Kriging(model, values, 0, [| Array.create n 1.0; random.Normals n |], scale)

                let last = Array.last layout.Times

                let times =
                    [|
                        -2.0
                        last + 1.0
                        last + 12.0
                        layout.Times[random.Next n] + 1.0
                        last + 1e5
                    |]

                let points = times |> Array.map Array.singleton

                for point, nearby in Array.zip points (kriging.Project points) do
                    // A lone point is always conditioned on every row.
                    let whole = (kriging.Project [| point |])[0]

                    allNear
                        1e-11
                        [ 1.0; whole.Unexplained; yield! whole.Carried ]
                        [ 1.0; nearby.Unexplained; yield! nearby.Carried ])

            property "the tabulated Matérn kernel is the Bessel formula" 100 (fun random ->
                let nu, u = random.Pick [ 0.2; 1.0; 3.3; 20.0 ], exp (random.Between(-13.0, 4.0))
                let values = [| u |]
                SpatialKernel.Matern(nu).Apply.Invoke(Span values)

                near
                    1e-12
                    (2.0 ** (1.0 - nu) / SpecialFunctions.Gamma nu
                     * u ** nu
                     * SpecialFunctions.BesselK(nu, u))
                    values[0])
        ]
