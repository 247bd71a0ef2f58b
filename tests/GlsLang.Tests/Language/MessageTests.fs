/// Every message, word for word. A line of Snapshots/*.gls is one script; the .txt beside it holds what each prints.
module GlsLang.Tests.MessageTests

open System.IO
open Expecto

let private data =
    "y,x,Year,g,day,unit price,Ab,aB,one\n"
    + "1.2,1,2001,a,2020-01-01,3,1,1,k\n"
    + "0.7,2,2002,b,2020-01-02,1,2,1,k\n"
    + ",3,2003,a,2020-01-03,4,3,1,k\n"
    + "2.9,4,2004,b,2020-01-04,1,4,1,k\n"
    + "2.1,5,2005,a,2020-01-05,5,5,1,k\n"
    + "4.4,6,2006,b,2020-01-06,9,6,1,k\n"
    + "3.8,7,2007,c,2020-01-07,2,7,1,k\n"
    + "5.5,8,2008,c,2020-01-08,6,8,1,k\n"

let private transcript (script: string) =
    let outcome = run data (script.Replace(" ⏎ ", "\n"))
    $"$ {script}\n{outcome.Errors}exit {outcome.Code}\n\n"

[<Tests>]
let tests =
    testList
        "messages"
        [
            for path in Directory.GetFiles(Path.Combine(repository, "tests/GlsLang.Tests/Snapshots"), "*-errors.gls") do
                testCase (Path.GetFileName path) (fun () ->
                    File.ReadAllLines path
                    |> Array.map transcript
                    |> String.concat ""
                    |> snapshot (Path.GetFileNameWithoutExtension path + ".txt"))
        ]
