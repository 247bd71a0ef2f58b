/// Scripts whose expected values R computed; see tests/oracle.
module GlsLang.Tests.OracleTests

open System
open System.IO
open System.Text.Json
open Expecto

let private text (name: string) (element: JsonElement) = element.GetProperty(name).GetString()

let private verify (outcome: Outcome) (expectation: JsonElement) =
    let table, column = text "table" expectation, text "column" expectation
    let tolerance = expectation.GetProperty("tolerance").GetDouble()
    let actual = outcome.Numbers(text "model" expectation, table, column)

    let expected =
        [|
            for value in expectation.GetProperty("values").EnumerateArray() ->
                if value.ValueKind = JsonValueKind.Null then
                    nan
                else
                    value.GetDouble()
        |]

    // A value that is zero but for rounding is held to the scale of its column.
    let floor =
        if column = "p" then
            0.0
        else
            1e-3
            * (expected |> Array.filter Double.IsFinite |> Array.map abs |> Array.fold max 0.0)

    Expect.equal actual.Length expected.Length $"rows of {table}"

    for got, wanted in Array.zip actual expected do
        if
            not (
                if Double.IsNaN wanted then
                    Double.IsNaN got
                else
                    abs (got - wanted) <= tolerance * (abs wanted + floor)
            )
        then
            failtest $"{table}.{column}: got {got}, R has {wanted}"

[<Tests>]
let tests =
    let cases =
        JsonDocument.Parse(File.ReadAllText(Path.Combine(repository, "tests/oracle/expected.json")))

    testList
        "R"
        [
            for case in cases.RootElement.EnumerateArray() do
                testCase (text "data" case + ": " + text "script" case) (fun () ->
                    let outcome =
                        runOn
                            (example (text "data" case))
                            ((text "script" case).Replace("DATA/", Path.Combine(repository, "tests/oracle/")))

                    Seq.iter (verify outcome) (case.GetProperty("expect").EnumerateArray()))
        ]
