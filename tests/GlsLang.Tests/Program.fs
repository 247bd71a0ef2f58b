module internal GlsLang.Tests.Program

open System
open Expecto

[<EntryPoint>]
let main arguments =
    // A report that is printed leaves its figures in the working folder.
    use scratch = new Scratch()
    Environment.CurrentDirectory <- scratch.Folder
    let code = runTestsInAssemblyWithCLIArgs [ No_Spinner ] arguments
    Environment.CurrentDirectory <- repository
    code
