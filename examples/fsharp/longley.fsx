// Runs a script file, and reads its results as typed values.
#r "nuget: GlsLang.FSharp"

open System.IO
open GlsLang

let results = Gls.runFile (Path.Combine(__SOURCE_DIRECTORY__, "../longley.gls"))
let fit = results.["m1"].Wls

printfn "GNP: %.5f, with phi = %.4f" fit.["GNP"].Estimate fit.["phi1"].Estimate
printfn "%O" fit.Covariance
printfn "%A" results
