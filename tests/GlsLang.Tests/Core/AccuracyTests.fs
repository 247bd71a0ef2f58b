module GlsLang.Tests.AccuracyTests

open System
open System.Numerics
open Expecto
open GlsLang.Core.Numerics

/// Weighted least squares on whole numbers, exactly: fraction-free Gauss-Jordan elimination on the normal equations.
let private exactLeastSquares (columns: float[] list) (y: float[]) (weights: float[]) =
    let all = columns @ [ y ]

    let dot a b =
        Array.map3 (fun (a: float) (b: float) (w: float) -> BigInteger a * BigInteger b * BigInteger w) a b weights
        |> Array.sum

    let system = [| for a in columns -> [| for b in all -> dot a b |] |]
    let mutable divisor = 1I

    for pivot in 0 .. columns.Length - 1 do
        let pivotRow, previous = system[pivot], divisor

        for row in 0 .. columns.Length - 1 do
            if row <> pivot then
                let factor = system[row][pivot]

                system[row] <-
                    Array.map2 (fun a b -> (a * pivotRow[pivot] - factor * b) / previous) system[row] pivotRow

        divisor <- pivotRow[pivot]

    let determinant = divisor
    system |> Array.map (fun row -> float (Array.last row) / float determinant)

[<Tests>]
let tests =
    testList
        "kernels: accuracy"
        [
            property "an ill-conditioned polynomial with large residuals matches exact arithmetic" 10 (fun random ->
                let x = Array.init 40 (fun i -> float (i + 20))
                let powers = [ for degree in 0..7 -> x |> Array.map (fun x -> pown x degree) ]
                let y = x |> Array.map (fun x -> Math.Round(pown x 7 / 1e5 + 1e6 * random.Normal()))
                let w = x |> Array.map (fun _ -> float (random.Next(1, 9)))

                let outcome =
                    run (csv [ "x", x; "y", y; "w", w ]) "model y ~ poly(x, 7, raw = true); weights w; report wls, ols"

                outcome.Numbers("ols.coefficients", "estimate")
                |> eachNear 1e-13 (exactLeastSquares powers y (Array.create 40 1.0))

                outcome.Numbers("wls.coefficients", "estimate")
                |> eachNear 1e-11 (exactLeastSquares powers y w))

            for errors in
                [
                    ""
                    "weights 1 + z^2"
                    "errors ar(phi = 0.7)"
                    "errors arma(phi = 0.5, theta = 0.3); weights 2 + z"
                ] do
                for origin in [ 1.7e9; 1.7e12 ] do
                    testCase $"a timestamp near {origin} loses nothing: {errors}" (fun () ->
                        let random = Random 5
                        let t = Array.init 60 float
                        let y = t |> Array.map (fun t -> 3.0 + 0.25 * t + random.Normal())

                        let slope shift column =
                            let data = csv [ "t", Array.map ((+) shift) t; "y", y; "z", Array.map sin t ]
                            (run data $"model y ~ t + z; {errors}; report wls").Numbers("wls.coefficients", column)[1..]

                        for column in [ "estimate"; "se" ] do
                            eachNear 1e-12 (slope 0.0 column) (slope origin column))

            testCase "an aliased column is found through rounding, scale and a large offset" (fun () ->
                let random = Random 6
                let a, b = random.Normals 200, random.Normals 200
                let start = a |> Array.map (fun a -> 1.7e9 + 1000.0 * a)
                let saved (value: float) = Double.Parse(value.ToString "G12")

                for name, first, aliased in
                    [
                        "a blend", a, Array.map2 (fun a b -> 0.1 * a + 1e6 * b / 3.0) a b
                        "twelve digits", a, Array.map2 (fun a b -> saved (a / 7.0 + b)) a b
                        "start and end", start, Array.map2 (+) start b
                    ] do
                    let outcome =
                        run (csv [ "y", random.Normals 200; "a", first; "c", aliased; "b", b ]) "model y ~ a + b + c"

                    let estimates = outcome.Numbers("ols.coefficients", "estimate")
                    Expect.equal (Array.map Double.IsNaN estimates) [| false; false; false; true |] name
                    mentions [ "`c` is aliased" ] outcome.Errors)

            property "cross-products carry about thirty digits" 20 (fun random ->
                let a, b =
                    Array.init 2000 (fun _ -> float (random.Next())), Array.init 2000 (fun _ -> float (random.Next()))

                let product = CrossProducts.Of([| a; b |])[1, 0]

                let exact =
                    Array.map2 (fun (a: float) (b: float) -> BigInteger a * BigInteger b) a b
                    |> Array.sum

                Expect.equal (BigInteger product.High + BigInteger(Math.Round product.Low)) exact "the integer sum")

            testCase "tails and quantiles match R" (fun () ->
                // 2 * pt(-t, df), pf(f, d1, d2, lower = FALSE) and qt(0.975, df)
                near 1e-9 2.17216729000664e-13 (Distributions.TwoSidedT(30.0, 13.0))
                near 1e-7 1.20200942336633e-197 (Distributions.TwoSidedT(30.0, 1e6))
                near 1e-7 0.23013948258759 (Distributions.TwoSidedT(1.2, 2e6))
                near 1e-12 0.999999920609464 (Distributions.TwoSidedT(1e-7, 50.0))
                near 1e-9 5.50724823721247e-89 (Distributions.TwoSidedT(20.0, infinity))
                near 1e-9 7.29012332625383e-65 (Distributions.UpperF(80.0, 7.0, 300.0))
                near 1e-10 12.7062047361747 (Distributions.CriticalT(0.95, 1.0))
                near 1e-10 642.827246156553 (Distributions.CriticalT(0.95, 0.4))
                near 1e-8 1.95996635681411 (Distributions.CriticalT(0.95, 1e6)))
        ]
