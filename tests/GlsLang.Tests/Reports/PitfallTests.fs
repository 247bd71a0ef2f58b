/// Ordinary scripts in which a plausible number would mislead.
module GlsLang.Tests.PitfallTests

open System
open Expecto
open GlsLang.Core.Correlations
open MathNet.Numerics

let private lake = runOn (example "lake_huron")

[<Tests>]
let tests =
    testList
        "pitfalls"
        [
            testCase "restricted likelihoods are not compared across a rescaled column" (fun () ->
                let second = "model b: level ~ year; errors ar(2) estimate@; compare a, b"

                let rescaled =
                    lake (
                        "model a: level ~ year; errors ar(1) estimate; let year = year / 100; "
                        + second.Replace("@", "")
                    )

                let byMl =
                    lake (
                        "model a: level ~ year; errors ar(1) estimate by ml; "
                        + second.Replace("@", " by ml")
                    )

                fails 0 [ "refitted by ML" ] rescaled

                near
                    1e-6
                    (byMl.Numbers("compare", "compare", "statistic")[1])
                    (rescaled.Numbers("compare", "compare", "statistic")[1]))

            testCase "a short panel's autocorrelations are not shrunk" (fun () ->
                let script =
                    "data rows(8000); let id = floor((row() - 1) / 4); model noise(exchangeable(rho = 0.9), within = id) ~ 1; errors exchangeable within id estimate; report acf"

                eachNear
                    0.04
                    [ 0.9; 0.9; 0.9 ]
                    ((gls [ "run"; "--format"; "json"; "-e"; script ]).Numbers("acf", "raw")))

            testCase "an estimator that drops a row can lose to OLS, and says that it dropped it" (fun () ->
                let outcome =
                    lake "model level ~ year; errors ar(1) estimate by cochrane_orcutt; report efficiency"

                let column name = outcome.Numbers("efficiency", name)
                eachNear 1e-12 (Array.map2 (/) (column "var_wls") (column "var_ols")) (column "efficiency")
                mentions [ "97 used, 1 dropped" ] outcome.Output)

            for script, words in
                [
                    "model level ~ harmonics(date(year), period = 12)", "12 days"
                    "model level ~ 1; errors ma(1) over date(2000) + (7 * row() + (row() == 30)) estimate",
                    "line 31 is out of step"
                    "model I(year * (1 + 4e-15 * sin(year))) ~ year", "all but perfect"
                    $"""let t = row(); where year < 1960; model level ~ t; report predict("{example "lake_huron_ahead"}")""",
                    "`t` carries on"
                ] do
                testCase $"warns: {words}" (fun () -> lake script |> fails 0 [ words ])

            testCase "a factor of an expression is found however it is spaced" (fun () ->
                let outcome =
                    lake "model level ~ factor(floor(year/50)); report means(floor( year /50))"

                Expect.equal (outcome.Texts("means", "level")) [ "37"; "38"; "39" ] "levels")

            testCase "an item that fails leaves the others" (fun () ->
                let outcome = lake "model level ~ year + (row() == 1); report robust(hc3), ols"
                fails 1 [ "leverage" ] outcome
                mentions [ "ols.coefficients"; "\"failed\"" ] outcome.Output)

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
