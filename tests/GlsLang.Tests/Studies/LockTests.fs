module GlsLang.Tests.LockTests

open System.IO
open System.Security.Cryptography
open System.Text.Json
open System.Text.RegularExpressions
open Expecto

let private withLock (act: Scratch -> string -> unit) =
    use scratch = new Scratch()
    let data = scratch.Write("cars.csv", File.ReadAllText(example "cars"))

    let script =
        scratch.Write("s.gls", "param least = 0\nwhere speed > least\nmodel dist ~ speed\n")

    gls
        [
            "run"
            script
            "--lock"
            "--data"
            data
            "--set"
            "least=5"
            "-e"
            "variance power(speed) estimate"
        ]
    |> fails 0 [ "s.gls.lock" ]

    act scratch script

let private edit path (change: string -> string) =
    File.WriteAllText(path, change (File.ReadAllText path))

let private differs words script =
    let outcome = gls [ "verify"; script ]
    Expect.equal outcome.Code 1 outcome.Output
    mentions words (outcome.Output + outcome.Errors)

let private scaleSigma (factor: float) (lock: string) =
    Regex.Replace(lock, "(?<=\"sigma\": )[0-9.]+", fun found -> show (factor * float found.Value))

[<Tests>]
let tests =
    testList
        "lock files"
        [
            testCase "a report records its seed, parameters and hashes" (fun () ->
                use scratch = new Scratch()

                let script =
                    scratch.Write("s.gls", "param k = 1\r\nsimulate 5 seed 9\r\nmodel dist ~ normal(k)")

                let outcome =
                    gls [ "run"; script; "--data"; example "cars"; "--set"; "k=2"; "--format"; "json" ]

                let recorded =
                    JsonDocument.Parse(outcome.Output).RootElement.GetProperty "provenance"

                Expect.equal (recorded.GetProperty("seed").GetInt32()) 9 "seed"
                Expect.equal (recorded.GetProperty("parameters").GetProperty("k").GetInt32()) 2 "k"

                for list, file in [ "scripts", script; "inputs", example "cars" ] do
                    let hash = System.Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes file))
                    Expect.equal (recorded.GetProperty(list).[0].GetProperty("sha256").GetString()) hash list)

            testCase "verify repeats the command line, wherever the folder has moved" (fun () ->
                withLock (fun scratch _ ->
                    use moved = new Scratch()

                    for file in Directory.GetFiles scratch.Folder do
                        File.Move(file, moved.Path(Path.GetFileName file))

                    gls [ "verify"; moved.Path "s.gls" ] |> fails 0 []))

            testCase "a changed cell names the file and the numbers that moved" (fun () ->
                withLock (fun scratch script ->
                    edit (scratch.Path "cars.csv") _.Replace("24,120", "24,20")
                    differs [ "cars.csv changed"; "wls.coefficients speed: estimate moved from"; "%)" ] script))

            testCase "a changed script fails even if no number moves" (fun () ->
                withLock (fun _ script ->
                    edit script (fun text -> text + "# a note\n")
                    differs [ "1 difference"; "the script s.gls changed" ] script))

            testCase "rounding passes, and a change in the fourth digit does not" (fun () ->
                withLock (fun _ script ->
                    edit (script + ".lock") (scaleSigma 1.000001)
                    gls [ "verify"; script ] |> fails 0 []
                    edit (script + ".lock") (scaleSigma 1.001)
                    differs [ "sigma moved" ] script))

            testCase "a damaged, later or absent lock is refused" (fun () ->
                withLock (fun _ script ->
                    edit (script + ".lock") _.Replace("\"results\"", "\"other\"")
                    differs [ "damaged" ] script
                    edit (script + ".lock") _.Replace("\"format\": 1", "\"format\": 99")
                    differs [ "later gls" ] script
                    File.Delete(script + ".lock")
                    gls [ "verify"; script ] |> fails 2 [ "--lock" ]))

            // These also pin the random generator, and the order of its draws.
            for name in [ "simulation"; "groups" ] do
                testCase $"the {name} lock of format 1 still verifies" (fun () ->
                    let outcome =
                        gls
                            [
                                "verify"
                                Path.Combine(repository, "tests/GlsLang.Tests/Formats", name + ".gls")
                            ]

                    Expect.equal outcome.Code 0 (outcome.Output + outcome.Errors))
        ]
