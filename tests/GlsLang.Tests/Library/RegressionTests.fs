module GlsLang.Tests.RegressionTests

open System
open System.Threading
open Expecto
open GlsLang.Core

[<Tests>]
let tests =
    testList
        "arrays"
        [
            property "shuffled rows with gaps, groups and weights give the dense formula" 30 (fun random ->
                let rows = Problems.rows random 30

                let x, y, w =
                    random.Normals 30, random.Normals 30, Array.init 30 (fun _ -> random.Between(0.2, 3.0))

                let correlation =
                    Dense.blocks rows.Groups rows.Times (Dense.armaCorrelation [| 0.6 |] [| 0.3 |])

                let v = Dense.matrix 30 30 (fun i j -> correlation[i, j] / sqrt (w[i] * w[j]))

                let expected =
                    Dense.gls (Dense.ofColumns [| Array.create 30 1.0; x |]) (Dense.vector y) v

                let order = [| 0..29 |]
                random.Shuffle order
                let mix (values: 'Value[]) = order |> Array.map (Array.get values)

                let options =
                    RegressionOptions(
                        Errors = ErrorStructure.KnownArma([| 0.6 |], [| 0.3 |]),
                        Times = mix rows.Times,
                        Groups = mix rows.Groups,
                        Weights = mix w
                    )

                let fit = Regression.Fit(mix y, [| mix x |], options)
                allNear 1e-9 expected.Coefficients fit.Estimates
                allNear 1e-9 expected.Errors (fit.Covariance.Diagonal().PointwiseSqrt()))

            for name, structure in
                [
                    "ar(2)", ErrorStructure.Arma 2
                    "car(1)", ErrorStructure.ContinuousAr
                    "exchangeable", ErrorStructure.Exchangeable
                ] do
                testCase $"{name} is estimated as in a script" (fun () ->
                    let random = Random 4

                    let x, y, g =
                        random.Normals 60, Problems.ar1 random 0.6 60, Array.init 60 (fun row -> row / 10)

                    let outcome =
                        run
                            (csv [ "x", x; "y", y; "g", Array.map float g ])
                            $"model y ~ x; errors {name} within g estimate"

                    let fit =
                        Regression.Fit(y, [| x |], RegressionOptions(Errors = structure, Groups = g))

                    near 1e-12 (outcome.Number("wls.fit", "loglik")) fit.LogLikelihood)

            testCase "bad arrays and a cancelled token are refused" (fun () ->
                let y = [| 1.0; 3.0; 2.0; 5.0; 4.0 |]

                let fit x options token () =
                    Regression.Fit(y, [| x |], options, token) |> ignore

                Expect.throwsT<ArgumentException> (fit [| 1.0 |] null CancellationToken.None) "length"
                Expect.throwsT<ArgumentException> (fit [| 1.0; nan; 2.0; 3.0; 4.0 |] null CancellationToken.None) "NaN"

                Expect.throwsT<ArgumentException>
                    (fit y (RegressionOptions(Names = [| "(Intercept)" |])) CancellationToken.None)
                    "a repeated name"

                let repeated =
                    RegressionOptions(Errors = ErrorStructure.Arma 1, Times = [| 1.0; 2.0; 2.0; 3.0; 4.0 |])

                Expect.throwsT<FitException> (fit (Array.rev y) repeated CancellationToken.None) "a repeated time"

                Expect.throwsT<OperationCanceledException>
                    (fit (Array.rev y) null (CancellationToken true))
                    "cancelled")
        ]
