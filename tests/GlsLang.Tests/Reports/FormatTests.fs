module GlsLang.Tests.FormatTests

open System
open System.IO
open System.Text.RegularExpressions
open System.Xml.Linq
open Expecto

let private twoModels =
    """data "lake.csv"
let decade = (year - 1920) / 10
where year > 1940
model plain: level ~ decade
model serial: level ~ decade
errors ar(1) over year estimate
report wls, ols, plots(fit)
compare plain, serial
"""

let private hostile =
    [
        "<script>alert(1)</script>"
        "=HYPERLINK(1)"
        "a|b [c](d) *e*"
        "\\input{x} 50% $y$"
        "\u001b[31mred"
        "../../up"
    ]

/// Writes the report of a model whose levels, column and name are all out to do harm.
let private withHostile (out: string) (inspect: Scratch -> string -> unit) =
    use scratch = new Scratch()
    Directory.CreateDirectory(scratch.Path "out") |> ignore

    let rows =
        [
            for i in 0..23 -> $"%s{show (sin (float i))},\"%s{hostile[i % hostile.Length]}\""
        ]

    let data = scratch.Write("d.csv", String.Join("\n", "<i>y</i>,g" :: rows))
    let script = "model `../<b>m`: `<i>y</i>` ~ g; report ols, means(g), plots(fit)"
    let path = scratch.Path("out/" + out)
    let outcome = gls [ "run"; "--data"; data; "-e"; script; "--out"; path ]
    Expect.equal outcome.Code 0 outcome.Errors
    inspect scratch (File.ReadAllText path)

let private lacks (parts: string list) (text: string) =
    for part in parts do
        Expect.isFalse (text.Contains(part, StringComparison.Ordinal)) $"it holds {part}"

let private figuresOf data (script: string) =
    use scratch = new Scratch()

    let outcome =
        gls [ "run"; "--data"; data; "-e"; script; "--out"; scratch.Path "r.txt" ]

    Expect.equal outcome.Code 0 outcome.Errors

    [
        for path in Array.sort (Directory.GetFiles(scratch.Folder, "*.svg")) do
            mentions [ "wrote " + path ] outcome.Errors
            Path.GetFileNameWithoutExtension(path).Substring "r-m1-".Length, XDocument.Load path
    ]

let private elements name (svg: XDocument) =
    svg.Descendants(XName.Get(name, "http://www.w3.org/2000/svg")) |> Seq.toList

let private residualsOn terminal variables =
    let script = "model level ~ year; report residuals"
    (glsOn terminal (Map variables) [||] [ "run"; "--data"; example "lake_huron"; "-e"; script ]).Output

[<Tests>]
let tests =
    testList
        "formats"
        [
            for extension in [ "html"; "md"; "tex"; "txt" ] do
                testCase $"snapshot of .{extension}" (fun () ->
                    use scratch = new Scratch()
                    File.Copy(example "lake_huron", scratch.Path "lake.csv")
                    let out = scratch.Path("report." + extension)
                    let outcome = gls [ "run"; scratch.Write("lake.gls", twoModels); "--out"; out ]
                    Expect.equal outcome.Code 0 outcome.Errors
                    snapshot ("report." + extension) (File.ReadAllText out))

            testCase "snapshot of .csv" (fun () ->
                use scratch = new Scratch()
                File.Copy(example "lake_huron", scratch.Path "lake.csv")
                let outcome = gls [ "run"; scratch.Write("lake.gls", twoModels); "--format"; "csv" ]
                // The last digits depend on the CPU.
                snapshot "report.csv" (Regex.Replace(outcome.Output, @"(\.\d{3})\d{6,}", "$1")))

            testCase "a folder takes a file for each table, with JSON's numbers" (fun () ->
                use scratch = new Scratch()
                let script = "model dist ~ speed; report ols, anova"

                let outcome =
                    gls [ "run"; "--data"; example "cars"; "-e"; script; "--out"; scratch.Folder ]

                Expect.equal outcome.Code 0 outcome.Errors

                let files =
                    Directory.GetFiles scratch.Folder |> Array.map Path.GetFileName |> Array.sort

                Expect.equal files [| "anova.csv"; "ols.coefficients.csv"; "ols.fit.csv"; "provenance.csv" |] "files"

                let lines =
                    File.ReadAllLines(scratch.Path "ols.coefficients.csv") |> Array.map _.Split(',')

                let column = Array.IndexOf(lines[0], "se")
                let expected = (runOn (example "cars") script).Numbers("ols.coefficients", "se")
                Expect.equal [| for line in lines[1..] -> float line[column] |] expected "se")

            testCase "a page loads nothing, and the user's words are text in it" (fun () ->
                withHostile "r.html" (fun _ page ->
                    lacks [ "<script"; "<i>"; "<b>m"; "src="; "href="; "url("; "@import"; "\u001b" ] page
                    mentions [ "&lt;script&gt;alert(1)" ] page))

            testCase "Markdown and its figures hold no markup of the user's, and stay in their folder" (fun () ->
                withHostile "r.md" (fun scratch text ->
                    let prose = Regex.Replace(text, "(?s)(`{3,}).*?\\1", "")
                    lacks [ "<script"; "<i>"; "[c](d)"; "a|b"; "\u001b" ] prose

                    let figure =
                        Directory.GetFiles(scratch.Folder, "*.svg", SearchOption.AllDirectories)
                        |> Array.exactlyOne

                    Expect.equal (Path.GetDirectoryName figure) (scratch.Path "out") "the folder"
                    let svg = XDocument.Load figure
                    Expect.isEmpty (elements "script" svg @ elements "i" svg) "elements"
                    Expect.exists (elements "text" svg) (fun label -> label.Value = "<i>y</i>") "the axis label"))

            testCase "LaTeX holds no command of the user's, and its figures are PDF" (fun () ->
                withHostile "r.tex" (fun scratch text ->
                    lacks [ "\\input"; "50%"; "$y$" ] text
                    let figure = Directory.GetFiles(scratch.Path "out", "*.pdf") |> Array.exactlyOne
                    Expect.stringStarts (File.ReadAllText figure) "%PDF" "the figure"
                    mentions [ Path.GetFileName figure; "\\toprule" ] text))

            testCase "no CSV cell is a formula, and no text holds an escape code" (fun () ->
                withHostile "r.csv" (fun _ text ->
                    Expect.isFalse (Regex.IsMatch(text, "(?m)(^|,)\"?=")) "a cell starts with ="
                    mentions [ "'=HYPERLINK" ] text)

                withHostile "r.txt" (fun _ -> lacks [ "\u001b" ]))

            testCase "reports share no figure, a used folder is pointed out, and a file keeps its mode" (fun () ->
                use scratch = new Scratch()

                let write items out =
                    gls
                        [
                            "run"
                            "--data"
                            example "cars"
                            "-e"
                            $"model dist ~ speed; report {items}"
                            "--out"
                            scratch.Path out
                        ]

                for name in [ "北京.md"; "上海.md"; "a+.md"; "a-.md" ] do
                    write "plots(fit)" name |> ignore

                Expect.hasLength (Directory.GetFiles(scratch.Folder, "*.svg")) 4 "figures"
                write "anova" "" |> ignore
                write "ols" "" |> fails 0 [ "anova.csv, which this run did not write" ]

                if not (OperatingSystem.IsWindows()) then
                    File.SetUnixFileMode(scratch.Path "a+.md", UnixFileMode.UserRead ||| UnixFileMode.UserWrite)
                    write "ols" "a+.md" |> ignore
                    Expect.equal (int (File.GetUnixFileMode(scratch.Path "a+.md"))) 0o600 "the mode")

            testCase "only a terminal gets colour and short tables" (fun () ->
                mentions [ "\u001b["; "rows are left out"; "--out FILE" ] (residualsOn true [])
                lacks [ "\u001b" ] (residualsOn true [ "NO_COLOR", "1" ])
                lacks [ "\u001b"; "left out" ] (residualsOn false []))

            for data, script, expected in
                [
                    "lake_huron",
                    "model level ~ year; errors ar(1) over year estimate; report plots",
                    "acf fit profile qq time"
                    "wheat",
                    "model yield ~ 1; errors exponential over latitude, longitude estimate; report plots(variogram)",
                    "variogram"
                ] do
                testCase $"figures of {script}" (fun () ->
                    let figures = figuresOf (example data) script
                    Expect.equal (String.Join(" ", List.map fst figures)) expected "names")

            testCase "a figure of many points is small, and keeps the outlier" (fun () ->
                use scratch = new Scratch()
                let random = Random 1
                let y = random.Normals 100_000
                y[54_321] <- 40.0
                let data = scratch.Write("d.csv", csv [ "x", random.Normals y.Length; "y", y ])
                let _, svg = figuresOf data "model y ~ x; report plots(fit)" |> List.exactlyOne

                let heights =
                    elements "circle" svg
                    |> List.map (fun dot -> float (dot.Attribute(XName.Get "cy").Value))
                    |> List.sort

                Expect.isLessThan heights.Length 6000 "points drawn"
                Expect.isGreaterThan (heights[1] - heights[0]) 100.0 "the outlier stands alone")
        ]
