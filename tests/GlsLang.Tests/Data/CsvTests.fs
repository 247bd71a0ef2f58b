module GlsLang.Tests.CsvTests

open System
open System.Globalization
open Expecto
open GlsLang.Runtime.Data

let private readBytes (bytes: byte[]) =
    use source = new ByteSource(ArraySegment bytes)
    DataSource.For("data.csv").Read(source, fun _ -> true)

let private read (text: string) =
    readBytes (Text.Encoding.UTF8.GetBytes text)

let private cells (table: Table) column =
    let values = table.Columns[column].Values
    values.Values |> Array.map values.Show

[<Tests>]
let tests =
    testList
        "csv"
        [
            property "every number reads as the framework reads it" 20 (fun random ->
                let texts =
                    Array.init 2000 (fun _ ->
                        let value =
                            random.Normal()
                            * 10.0 ** random.Pick [ 0.0; 0.0; 3.0; -4.0; 12.0; 25.0; -200.0 ]

                        value.ToString(
                            random.Pick [ "R"; "G8"; "F3"; "E16"; "F0"; "F22" ],
                            CultureInfo.InvariantCulture
                        ))

                let table =
                    read ("a,b\n" + String.Join("\n", texts |> Array.map (fun text -> text + ",1.5")))

                Expect.equal table.Columns[0].Values.Values (Array.map float texts) "values")

            testCase "quotes, padding, blank lines and missing values" (fun () ->
                let table =
                    read
                        "\uFEFFa,\"b, c\",d\r\n 1 ,\"x \"\"y\"\"\",TRUE\r\n\r\n\"2\",\"two\nlines\",false\r\nNA,NA,\r\n4,z,true"

                Expect.equal table.Headers [| "a"; "b, c"; "d" |] "headers"
                Expect.equal (cells table 0) [| "1"; "2"; "NA"; "4" |] "numbers"
                Expect.equal (cells table 1) [| "x \"y\""; "two\nlines"; "NA"; "z" |] "text"
                Expect.equal (cells table 2) [| "true"; "false"; "NA"; "true" |] "booleans"
                Expect.equal (List.init 4 table.Locate.Invoke) [ "line 2"; "line 4"; "line 6"; "line 7" ] "lines")

            for name, note in [ "plain", "n"; "with line ends inside quotes", "\"n\n,n\"" ] do
                testCase $"a file of many chunks, {name}" (fun () ->
                    let count = 120_000

                    let line row =
                        $"{row},g{row % 7},{note}" + (if row % 50_000 = 1 then "\n" else "")

                    let table = read ("a,g,note\n" + String.Join("\n", Array.init count line) + "\n")
                    Expect.equal table.Columns[0].Values.Values (Array.init count float) "numbers"
                    Expect.equal (cells table 1) (Array.init count (fun row -> $"g{row % 7}")) "text"

                    Expect.equal
                        (table.Locate.Invoke(count - 1))
                        $"line {(if note.Length = 1 then count + 4 else 2 * count + 3)}"
                        "the last row")

            testCase "a row of the wrong length is an error with its line" (fun () ->
                let rows = String.replicate 30 "1,2\n"

                run ("x,y\n" + rows + "3\n" + rows) "model y ~ x"
                |> fails 1 [ "line 32"; "1 cell" ]

                run ("x,y\n" + rows + "\n3,4,5\n" + rows) "model y ~ x"
                |> fails 1 [ "line 33"; "more cells" ]

                run ("x,y\n" + rows + "3,\"4\n" + rows) "model y ~ x"
                |> fails 1 [ "line 32"; "never closed" ])

            testCase "a stray word is an error only in a column that is used" (fun () ->
                let data = "x,y,z\n1,2,1\n2,1,oops\n3,5,3\n"
                run data "model y ~ z" |> fails 1 [ "line 3"; "`oops`" ]
                Expect.equal (run data "model y ~ x").Code 0 "unused")

            testCase "options say how the file is written" (fun () ->
                let script =
                    "data csv(\"\", separator = \";\", decimal = \",\", skip = 1, missing = [-999, \"?\"]); model y ~ 1"

                let outcome = run "title\nx;y\n1;1,5\n2;-999,0\n3;?\n4;2,5\n" script

                Expect.equal
                    (outcome.Number("ols.coefficients", "estimate"), outcome.Number("ols.fit", "dropped"))
                    (2.0, 2.0)
                    "fit")
        ]
