/// The command line, as Argu declares it.
module internal GlsLang.Cli.Arguments

open Argu

type RunArgument =
    | [<MainCommand; Unique>] Script of script: string
    | [<CustomCommandLine("--eval"); AltCommandLine("-e")>] Eval of text: string
    | [<Unique>] Data of file: string
    | Set of ``name=value``: string
    | [<Unique>] Format of format: string
    | [<Unique>] Out of path: string

    interface IArgParserTemplate with
        member this.Usage: string =
            match this with
            | Script _ -> "the .gls file, or - to read it from standard input."
            | Eval _ -> "script text, alone or to follow the file's."
            | Data _ -> "the data file; it takes the place of the script's own."
            | Set _ -> "a value for one of the script's `param`s; may be repeated."
            | Format _ -> "text (the default) or json."
            | Out _ -> "write the report to this file, in the format of its extension."

type CheckArgument =
    | [<MainCommand; Unique>] Script of script: string
    | [<CustomCommandLine("--eval"); AltCommandLine("-e")>] Eval of text: string
    | [<Unique>] Data of file: string
    | Set of ``name=value``: string

    member this.AsRunArgument: RunArgument =
        match this with
        | Script script -> RunArgument.Script script
        | Eval text -> RunArgument.Eval text
        | Data file -> RunArgument.Data file
        | Set setting -> RunArgument.Set setting

    interface IArgParserTemplate with
        member this.Usage: string = (this.AsRunArgument :> IArgParserTemplate).Usage

/// The arguments of one subcommand. Each has a parser of its own, since building one is most of Argu's cost.
let parse<'Argument when 'Argument :> IArgParserTemplate> (command: string) (arguments: string[]) : 'Argument list =
    let parser =
        ArgumentParser.Create<'Argument>(
            programName = "gls " + command,
            usageStringCharacterWidth = 100,
            checkStructure = false
        )

    parser.ParseCommandLine(arguments).GetAllResults()
