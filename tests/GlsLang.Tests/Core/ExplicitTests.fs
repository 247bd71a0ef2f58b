/// Each of Lee's routes against the dense formula.
module GlsLang.Tests.ExplicitTests

open System
open Expecto
open GlsLang.Core.Explicit

let private ar1 (phi: float) =
    StationaryErrors.Arma([| phi |], [||], 2.0), (fun lag -> 2.0 * pown phi lag / (1.0 - phi * phi))

let private ma1 (theta: float) =
    StationaryErrors.Arma([||], [| theta |], 2.0),
    (fun lag -> [ 2.0 + 2.0 * theta * theta; 2.0 * theta; 0.0 ].[min lag 2])

/// The WLS weights and variance, and the OLS variance.
let private dense (x: float[]) (gamma: int -> float) =
    let v = Dense.matrix x.Length x.Length (fun i j -> gamma (abs (i - j)))
    let design = Dense.ofColumns [| Array.create x.Length 1.0; x |]
    let unscaled = (design.Transpose() * v.Solve design).Inverse()
    let ols = (design.Transpose() * design).Solve(design.Transpose()).Row 1
    v.Solve(design * unscaled.Column 1).ToArray(), unscaled[1, 1], ols * (v * ols)

let private dot (a: float[]) b = Array.map2 (*) a b |> Array.sum

let private trend n = Array.init n (fun t -> float (t + 1))

let private lagWeights (w: float[]) =
    Array.init w.Length (fun lag -> (if lag = 0 then 1.0 else 2.0) * dot w[lag..] w[.. w.Length - 1 - lag])

let private coefficients = [ -0.999; -0.99; -0.6; 0.0; 0.3; 0.8; 0.99; 0.999 ]

[<Tests>]
let tests =
    testList
        "explicit"
        [
            for name, errors, closedForm in
                [
                    "AR(1)", ar1, (fun n phi -> LinearTrend.Ar1(n, phi, 2.0))
                    "MA(1)", ma1, (fun n theta -> LinearTrend.Ma1(n, theta, 2.0))
                ] do
                testCase $"{name} trend: closed form, weight series and end points" (fun () ->
                    for n in [ 3; 4; 5; 20; 21; 120 ] do
                        for coefficient in coefficients do
                            let stationary, gamma = errors coefficient
                            let weights, variance, olsVariance = dense (trend n) gamma
                            let y = Random(n).Normals n
                            let general = Reformulation(trend n, stationary)

                            for route in [ closedForm n coefficient; general.Wls ] do
                                allNear 1e-8 weights route.Observation
                                allNear 1e-8 (lagWeights weights) route.Autocovariance
                                near 1e-8 variance route.Variance

                            let folded = EndPoints.Estimate(trend n, y, stationary).Value
                            eachNear 1e-7 [ dot weights y; variance ] [ folded.Slope; folded.Variance ]
                            let series = Array.ofSeq general.WeightSeries
                            allNear 1e-8 weights (series |> Array.map (fun v -> v / dot series (trend n)))
                            near 1e-8 olsVariance general.Ols.Variance
                            near 1e-8 (variance / olsVariance) general.VarianceRatio
                            near 1e-7 (dot weights y) (general.Ols.Estimate(y).Slope * general.SlopeRatio y))

            property "end points serve symmetric and antisymmetric predictors, n odd or even" 60 (fun random ->
                let n, sign = random.Next(4, 130), random.Pick [ 1.0; -1.0 ]
                let draw, y = random.Normals n, random.Normals n
                let x = Array.map2 (fun a b -> 5.0 + a + sign * b) draw (Array.rev draw)
                let stationary, gamma = random.Pick [ ar1; ma1 ] (random.Pick coefficients)
                let weights, variance, _ = dense x gamma
                let folded = EndPoints.Estimate(x, y, stationary).Value
                eachNear 1e-6 [ dot weights y; variance ] [ folded.Slope; folded.Variance ]
                Expect.isFalse (EndPoints.Estimate(draw, y, stationary)).HasValue "a predictor with no symmetry")

            testCase "a long series takes the FFT, and the routes still agree" (fun () ->
                for n in [ 6000; 6001 ] do
                    for x in [ trend n; trend n |> Array.map (fun t -> abs (t - float (n + 1) / 2.0)) ] do
                        let y, errors = Random(1).Normals n, fst (ar1 0.999)

                        let expected, folded =
                            Reformulation(x, errors).Wls.Estimate y, EndPoints.Estimate(x, y, errors).Value

                        eachNear 1e-7 [ expected.Slope; expected.Variance ] [ folded.Slope; folded.Variance ]

                    allNear
                        1e-8
                        (LinearTrend.Ar1(n, 0.999).Autocovariance)
                        (Reformulation(trend n, fst (ar1 0.999)).Wls.Autocovariance))

            testCase "the limits" (fun () ->
                let n, y = 20.0, Random(2).Normals 20
                let ends = (y[19] - y[0]) / (n - 1.0)

                let inner =
                    Reformulation(trend 18, fst (ar1 0.0)).Ols.Estimate(ReadOnlySpan(y, 1, 18)).Slope

                near 1e-13 ends (LinearTrend.Ar1(20, 1.0).Estimate(y).Slope)
                near 1e-13 ((n - 3.0) / n * inner + 3.0 / n * ends) (LinearTrend.Ar1(20, -1.0).Estimate(y).Slope)

                eachNear
                    1e-13
                    [ 1.0 / (n - 1.0); 3.0 / (n * (n - 1.0) * (n - 2.0)) ]
                    [ LinearTrend.Ar1(20, 1.0).Variance; LinearTrend.Ar1(20, -1.0).Variance ]

                near 1e-13 (-18.0 / pown (n * (n - 1.0)) 2) (LinearTrend.Ar1(20, -1.0).Autocovariance[19])
                Expect.equal (LinearTrend.Ar1(20, 1.0).EndShare) 1.0 "all weight on the ends"

                for size in [ 20; 21 ] do
                    for theta in [ -1.0; -0.9999999; -0.99999; 1.0 ] do
                        let weights, variance, _ = dense (trend size) (snd (ma1 theta))
                        allNear 1e-8 weights (LinearTrend.Ma1(size, theta, 2.0).Observation)
                        near 1e-8 variance (LinearTrend.Ma1(size, theta, 2.0).Variance))

            testCase "OLS equals WLS under exchangeable errors, and not under these others" (fun () ->
                let x = Array.map sqrt (trend 15)
                let equal errors = Reformulation(x, errors).OlsEqualsWls
                Expect.isTrue (equal (StationaryErrors.Exchangeable 0.4)) "exchangeable"
                Expect.isFalse (equal (fst (ar1 0.001))) "AR(1)"
                Expect.isFalse (equal (StationaryErrors.FromAutocovariances [| 4.0; 1.5 |])) "listed")

            testCase "the report's routes agree with gaps, groups, weights and another unit of time" (fun () ->
                for file, script, routes in
                    [
                        "lake_huron", "model level ~ I(-year / 10); errors ma(1) estimate", 4
                        "airquality", "model Ozone ~ Temp; errors arma(1, 1) within Month estimate", 2
                        "cars", "model dist ~ speed; variance power(speed) estimate", 2
                    ] do
                    let outcome = runOn (example file) (script + "; report explicit")

                    for column in [ "slope"; "variance" ] do
                        let values = outcome.Numbers("explicit.routes", column)
                        eachNear 1e-9 (Array.create routes values[0]) values)
        ]
