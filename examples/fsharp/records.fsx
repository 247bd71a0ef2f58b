// Fits a typed model to records in memory.
#r "nuget: GlsLang.FSharp"

open GlsLang

type Reading = { Year: int; Level: float option }

let readings =
    [
        for year in 1950..2020 ->
            let level =
                0.02 * float (year - 1950)
                + sin (float year / 3.0)
                + 0.3 * sin (float (year * year))

            {
                Year = year
                Level = (if year = 1984 then None else Some level)
            }
    ]

let trend =
    model "Level ~ Year" {
        errors (Errors.Ar 1)
        over "Year"
        inference Inference.KenwardRoger
    }

match Gls.tryFit (trend, Data.ofRecords readings) with
| Ok fitted -> printfn "%O" fitted.Wls.["Year"]
| Error messages ->
    messages |> List.iter (eprintfn "%O")
    exit 1
