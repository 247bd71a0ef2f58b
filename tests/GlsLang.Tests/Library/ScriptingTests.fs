module GlsLang.Tests.ScriptingTests

open System
open System.IO
open System.Threading
open Expecto
open GlsLang
open GlsLang.Runtime

type Arm =
    | Control
    | Treated

type Visit =
    {
        Day: DateOnly
        Arm: Arm
        Dose: int
        Score: float option
    }

let private file name = $"data \"%s{example name}\"\n"

let private standardErrors (fit: GlsLang.Core.RegressionFit) =
    fit.Coefficients |> Seq.map _.StandardError

let private extended =
    Engine.standard
    |> Engine.withCorrelation
        "decay"
        [
            Engine.parameter "range" (0.0, infinity) 1.0
            Engine.parameter "nugget" (0.0, 1.0) 0.3
        ]
        (fun distance p -> (1.0 - p[1]) * exp (-distance / p[0]))
    |> Engine.withVariance "grows" [ Engine.parameter "delta" (-5.0, 5.0) 0.5 ] (fun x p -> x ** p[0])
    |> Engine.withFunction2 "hypot" (fun a b -> sqrt (a * a + b * b))
    |> Engine.withFunction "broken" (fun _ -> invalidOp "out of order")

let private errorOf result =
    match result with
    | Error(messages: ScriptMessage list) -> messages |> List.find _.IsError
    | Ok _ -> failtest "it ran"

[<Tests>]
let tests =
    testList
        "scripting"
        [
            testCase "a file gives the command's reports" (fun () ->
                let path = Path.Combine(repository, "examples/longley.gls")
                let results = Gls.runFile path

                for format, text in [ "html", results.ToHtml(); "json", results.ToJson(); "text", string results ] do
                    Expect.equal text (gls [ "run"; path; "--format"; format ]).Output format

                let table = results["m1"].Tables["wls.coefficients"]
                Expect.equal results.["m1"].Wls.["GNP"].Estimate (table.Numbers("estimate")[1]) "GNP"
                mentions [ "Model m1" ] $"%A{results}")

            property "the covariance matrix is the dense formula's" 10 (fun random ->
                let x, z, y = random.Normals 20, random.Normals 20, random.Normals 20

                let data =
                    Data.ofMatrix([ "x"; "z" ], Dense.ofColumns [| x; z |]).With("y", Dense.vector y)

                let results =
                    Gls.run ("param phi = 0; model y ~ x + z; errors ar(phi = phi)", data, [ "phi", 0.6 ])

                let v = Dense.matrix 20 20 (fun i j -> 0.6 ** float (abs (i - j)))

                let expected =
                    Dense.gls (Dense.ofColumns [| Array.create 20 1.0; x; z |]) (Dense.vector y) v

                allNear 1e-10 expected.Coefficients results["m1"].Wls.Estimates

                allNear
                    1e-10
                    ((expected.Unscaled * expected.Variance).Enumerate())
                    (results["m1"].Wls.Covariance.Enumerate()))

            testCase "Kenward-Roger's covariance has its inflated errors, and an aliased column has none" (fun () ->
                let fit =
                    Gls
                        .run(
                            file "orthodont"
                            + "where row() != 3; model distance ~ age + I(2 * age) + Sex; errors unstructured over age within Subject estimate; inference kenward_roger"
                        )
                        .Models[0].Wls

                Expect.isNaN fit.Covariance[2, 0] "aliased"
                near 1e-12 fit["Sex[Male]"].StandardError (sqrt fit.Covariance[3, 3]))

            testCase "records give what the same rows give in a file" (fun () ->
                let visits =
                    [
                        for i in 0..19 ->
                            {
                                Day = DateOnly(2020, 1, 1).AddMonths i
                                Arm = (if i % 3 = 0 then Treated else Control)
                                Dose = i * i % 7
                                Score = (if i = 5 then None else Some(sin (float i)))
                            }
                    ]

                let lines =
                    [
                        for v in visits -> $"""{v.Day.ToString "O"},{v.Arm},{v.Dose},{show (defaultArg v.Score nan)}"""
                    ]

                let script = "model Score ~ Arm + Dose; errors ar(1) over Day estimate"

                let expected =
                    (run (String.Join("\n", "Day,Arm,Dose,Score" :: lines)) script).Numbers("wls.coefficients", "se")

                eachNear 0.0 expected (standardErrors (Gls.run(script, Data.ofRecords visits).Models[0].Wls)))

            testCase "bad data and parameters are messages, and an unused column may hold anything" (fun () ->
                let good = Data.ofColumns [ "y", [ 1.0; 3.0; 2.0 ] ]
                let spans = good.With("s", Array.create 3 TimeSpan.Zero)
                Expect.isOk (Gls.tryRun ("model y ~ 1", spans)) "unused"

                for data, words in
                    [
                        spans, "TimeSpan"
                        good.With("s", [ box 1; box "a"; box 2 ]), "row 2"
                        good.With("s", [ 1; 2 ]), "2 values"
                        good.With("y", [ 1; 2; 3 ]), "two columns"
                        good.With("s", Unchecked.defaultof<float array>), "null"
                        good.With("s", "abc"), "one text"
                        Data.ofRecords ([]: Visit list), "no rows"
                    ] do
                    mentions [ words ] (errorOf (Gls.tryRun ("model y ~ s", data))).Text

                mentions [ "parameter k:" ] (errorOf (Gls.tryRun ("model y ~ 1", good, [ "k", 1 ]))).Text)

            testCase "long identifiers stay distinct, and an empty text is missing" (fun () ->
                let fit (groups: Collections.IEnumerable) =
                    let data = Data.ofColumns [ "y", Random(1).Normals 12; "id", groups ]
                    let wls = Gls.run("model y ~ factor(id)", data).Models[0].Wls
                    wls.Rows, wls.Coefficients.Count

                Expect.equal (fit (Array.init 12 (fun row -> (1L <<< 60) + int64 (row % 3)))) (12, 3) "identifiers"
                Expect.equal (fit (Array.init 12 (fun row -> [ "a"; "b"; "" ][row % 3]))) (8, 2) "texts")

            testCase "the builder states the script that one would write, and meets the same checker" (fun () ->
                let stated =
                    model "y ~ x" {
                        errors (Errors.Arma(1, 1))
                        over "week no"
                        within "id"
                        variance (Variance.Groups "id")
                        estimateBy Method.Ml
                        inference Inference.KenwardRoger
                        report [ Report.Wls; Report.Anova 3 ]
                    }

                let lines =
                    [
                        "model y ~ x"
                        "errors arma(1, 1) over `week no` within id estimate by ml"
                        "variance groups(id) estimate"
                        "inference kenward_roger"
                        "report wls, anova(type = 3)"
                    ]

                Expect.equal stated.Script (String.concat "\n" lines) "the script"

                let data =
                    Data.ofColumns [ "x", [ 1; 2; 4 ]; "y", [| 1.0; 2.0; 3.5 |]; "id", [ "a"; "a"; "b" ] ]

                let error = errorOf (Gls.tryFit (stated, data))
                Expect.equal (error.Line, error.Column) (2, 24) error.Text)

            for structure in
                [
                    Errors.Ar 2
                    Errors.Ma 1
                    Errors.SeasonalArma(1, 0, 1, 0, 4)
                    Errors.KnownArma([ 0.5 ], [])
                    Errors.KnownArma([], [ 0.5 ])
                    Errors.KnownArma([ 0.5 ], [ 0.1 ])
                    Errors.ContinuousAr
                    Errors.Exchangeable
                    Errors.Toeplitz
                    Errors.Unstructured
                    Errors.Exponential true
                    Errors.Gaussian false
                    Errors.Spherical false
                    Errors.Matern(1.0, true)
                ] do
                testCase $"the builder fits {structure}" (fun () ->
                    let data =
                        Data.ofColumns [ "y", Random(1).Normals 120; "id", Array.init 120 (fun row -> row / 6) ]

                    let fitted =
                        Gls.fit (
                            model "y ~ 1" {
                                errors structure
                                within "id"
                            },
                            data
                        )

                    Expect.equal fitted.Wls.Rows 120 "rows")

            for own, builtIn, rest in
                [
                    "errors decay",
                    "errors exponential(nugget = true)",
                    " over latitude, longitude estimate; inference satterthwaite"
                    "errors decay(range = 9, nugget = 0.2)",
                    "errors exponential(range = 9, nugget = 0.2)",
                    " over latitude, longitude"
                    "variance grows(latitude)", "variance power(latitude)", " estimate"
                    "weights hypot(latitude, 2)", "weights sqrt(latitude^2 + 4)", ""
                ] do
                testCase $"`{own}` equals the built-in one" (fun () ->
                    let fit clause =
                        Gls
                            .run(
                                file "wheat" + "model yield ~ latitude + longitude; " + clause + rest,
                                engine = extended
                            )
                            .Models[0].Wls

                    let expected, actual = fit builtIn, fit own
                    near 1e-9 expected.LogLikelihood actual.LogLikelihood
                    eachNear 1e-4 (standardErrors expected) (standardErrors actual)
                    eachNear 1e-3 (expected.Coefficients |> Seq.map _.Df) (actual.Coefficients |> Seq.map _.Df)

                    eachNear
                        1e-3
                        (expected.ErrorParameters |> Seq.map _.Estimate)
                        (actual.ErrorParameters |> Seq.map _.Estimate))

            testCase "a registration belongs to its engine, and its faults to its model" (fun () ->
                let script = file "cars" + "model dist ~ broken(speed); model dist ~ speed"
                mentions [ "`broken`" ] (errorOf (Gls.tryRun script)).Text
                mentions [ "out of order"; "line 2" ] (errorOf (Gls.tryRun (script, engine = extended))).Text
                let results = Gls.run (script, engine = extended)
                Expect.throwsT<ScriptException> (fun () -> ignore results["m1"].Wls) "the failed fit"
                Expect.equal results["m2"].Ols.Rows 50 "the other model"

                Expect.throwsT<ArgumentException>
                    (fun () -> Engine.withFunction "log" id extended |> ignore)
                    "a taken name")

            testCase "a token stops a study that has begun" (fun () ->
                use source = new CancellationTokenSource()

                let engine =
                    Engine.standard
                    |> Engine.withFunction "stop" (fun x ->
                        source.Cancel()
                        x)

                let script = "simulate 1e7; data rows(9); model stop(normal()) ~ 1"

                Expect.throwsT<OperationCanceledException>
                    (fun () -> Gls.run (script, engine = engine, cancellationToken = source.Token) |> ignore)
                    "cancelled")

            testCase "threads that share an engine get the same report" (fun () ->
                let script =
                    file "airquality" + "by Month; model Temp ~ Wind; errors decay estimate"

                let reports =
                    Array.Parallel.init 6 (fun _ -> Gls.run(script, engine = extended).ToJson())

                Expect.hasLength (Array.distinct reports) 1 "reports")
        ]
