module internal GlsLang.Cli.Program

open System
open System.IO
open Argu
open GlsLang.Cli.Arguments
open GlsLang.Cli.Terminal
open GlsLang.Runtime
open GlsLang.Runtime.Diagnostics

let private usage =
    """gls: regression with correlated errors or unequal variances

Usage:
  gls run SCRIPT      fit the script's models and print the report
  gls check SCRIPT    check the script against its data's columns; fit nothing
  gls verify SCRIPT   run again, and compare with what `run --lock` recorded
  gls submit SCRIPT   run a study as a Slurm job array
  gls merge PARTS     join the parts that `run --shard` wrote
  gls COMMAND --help  the command's options
  gls --version

Examples:
  gls run analysis.gls --out report.json
  gls run --data sales.csv -e "model y ~ x; errors ar(1) estimate; report wls, ols"

Exit codes: 0 done, 1 the data or a fit failed, 2 the script or the command line is wrong.
"""

let private dispatch (streams: Streams) (arguments: string[]) : int =
    let rest =
        Array.tail arguments
        |> Array.map (fun word -> if word = "-h" then "--help" else word)

    match arguments[0] with
    | "run" -> parse<RunArgument> "run" rest |> Request.ofArguments |> Commands.run streams
    | "check" ->
        parse<CheckArgument> "check" rest
        |> List.map _.AsRunArgument
        |> Request.ofArguments
        |> Commands.check streams
    | "verify" -> StudyCommands.verify streams (parse<VerifyArgument> "verify" rest)
    | "merge" -> StudyCommands.merge streams (parse<MergeArgument> "merge" rest)
    | "submit" -> StudyCommands.submit streams rest
    | "--help"
    | "-h"
    | "help" ->
        print streams usage
        0
    | "--version" ->
        print streams ("gls " + Product.Version + "\n")
        0
    | other when other.EndsWith(".gls", StringComparison.OrdinalIgnoreCase) ->
        usageError ("no command is called `" + other + "`") ("to run it: gls run " + other)
    | other ->
        Wording.Suggest(other, [ "run"; "check"; "verify"; "merge"; "submit" ], "the commands are")
        |> usageError ("no command is called `" + other + "`")

/// Runs a command line. Nothing escapes as a stack trace.
let execute (streams: Streams) (arguments: string[]) : int =
    try
        if arguments.Length = 0 then
            usageError "no command was given" "`gls --help` lists them"
        else
            dispatch streams arguments
    with
    | :? ArguParseException as failure when failure.ErrorCode = ErrorCode.HelpText ->
        print streams failure.Message
        0
    | :? ArguParseException as failure ->
        let cause = failure.Message.Split('\n')[0]

        let message =
            cause.Replace("ERROR: ", "", StringComparison.Ordinal).TrimEnd('.', '\r')

        complain
            streams
            [
                Diagnostic.Script(null, message, "`gls " + arguments[0] + " --help` lists the options")
            ]
    | :? DiagnosticException as failure -> complain streams [ failure.Diagnostic ]
    | :? OutOfMemoryException -> complain streams [ Diagnostic.Data(null, "there is not enough memory for this", null) ]
    | :? IOException as failure -> complain streams [ Diagnostic.Data(null, failure.Message, null) ]
    | failure ->
        let origin =
            Diagnostics.StackTrace(failure).GetFrames()
            |> Array.choose (fun frame -> frame.GetMethod() |> Option.ofObj)
            |> Array.map (fun method -> string method.DeclaringType + "." + method.Name)
            |> Array.tryFind (fun name -> name.StartsWith("GlsLang", StringComparison.Ordinal))
            |> Option.defaultValue "gls"

        let help =
            "this is a fault in gls, not in the script; please report it with the script and data"

        complain
            streams
            [
                Diagnostic.Data(
                    null,
                    "internal error: "
                    + failure.GetType().Name
                    + " in "
                    + origin
                    + ": "
                    + failure.Message,
                    help
                )
            ]

[<EntryPoint>]
let main (arguments: string[]) : int =
    let streams =
        {
            Input = Console.OpenStandardInput
            Output = Console.OpenStandardOutput
            Error = Console.OpenStandardError
            OutputIsTerminal = fun () -> not Console.IsOutputRedirected
            ErrorIsTerminal = fun () -> not Console.IsErrorRedirected
            Variable = Environment.GetEnvironmentVariable
        }

    execute streams arguments
