/// Ordinary scripts in which a plausible number would mislead.
module GlsLang.Tests.PitfallTests

open System
open Expecto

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

            testCase "a second peak that the intervals leave out is named" (fun () ->
                // When every step is even, φ and −φ fit alike.
                let script =
                    "data rows(60); let t = if(row() == 1, 1, 2 * row() + 100); model noise(ar(phi = 0.6)) ~ 1; errors ar(1) over t estimate"

                mentions [ "nearly as high at phi1 = -0." ] (gls [ "run"; "-e"; script ]).Output)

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
        ]
