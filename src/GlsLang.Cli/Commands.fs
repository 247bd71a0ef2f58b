/// What each subcommand does. Each returns its exit code.
module internal GlsLang.Cli.Commands

open System
open System.IO
open GlsLang.Cli.Arguments
open GlsLang.Parser
open GlsLang.Runtime
open GlsLang.Runtime.Data
open GlsLang.Runtime.Diagnostics
open GlsLang.Runtime.Rendering

/// The three standard streams, which tests replace.
type Streams =
    {
        Input: unit -> Stream
        Output: unit -> Stream
        Error: unit -> Stream
    }

let private write (stream: Stream) (text: string) : unit =
    stream.Write(Text.Encoding.UTF8.GetBytes text)
    stream.Flush()

let print (streams: Streams) (text: string) : unit = write (streams.Output()) text

let usageError (message: string) (help: string | null) : 'Never =
    raise (Diagnostic.Script(null, message, help).ToException())

/// Prints the diagnostics and returns the exit code of the worst.
let complain (streams: Streams) (diagnostics: Diagnostic seq) : int =
    let mutable worst = Severity.Warning

    for diagnostic in diagnostics do
        write (streams.Error()) (DiagnosticText.Render diagnostic + "\n")

        if diagnostic.Severity > worst then
            worst <- diagnostic.Severity

    int worst

let private setting (text: string) : Setting =
    match text.IndexOf('=', StringComparison.Ordinal) with
    | index when index > 0 -> Setting(text.Substring(0, index).Trim(), text.Substring(index + 1))
    | _ -> usageError ("--set needs NAME=VALUE, not `" + text + "`") null

let private scriptPath (arguments: RunArgument list) : string option =
    arguments
    |> List.tryPick (function
        | RunArgument.Script path -> Some path
        | _ -> None)

let private options (streams: Streams) (arguments: RunArgument list) : RunOptions =
    let sources, settings = ResizeArray<Source>(), ResizeArray<Setting>()
    let mutable folder = ""
    let mutable data: string | null = null

    match scriptPath arguments with
    | Some "-" -> sources.Add(ScriptFile.Read("<stdin>", streams.Input()))
    | Some path when path.StartsWith("--", StringComparison.Ordinal) ->
        usageError ("no option is called `" + path + "`") "`gls run --help` lists them"
    | Some path ->
        sources.Add(ScriptFile.Read path)
        folder <- Path.GetDirectoryName path |> Option.ofObj |> Option.defaultValue ""
    | None -> ()

    for argument in arguments do
        match argument with
        | RunArgument.Eval text -> sources.Add(Source("-e", text))
        | RunArgument.Data file -> data <- file
        | RunArgument.Set text -> settings.Add(setting text)
        | _ -> ()

    if sources.Count = 0 then
        usageError "no script was given" "name a .gls file, or pass its text: -e \"model y ~ x\""

    let input: Func<Stream> | null =
        if scriptPath arguments = Some "-" then
            null
        else
            Func<Stream> streams.Input

    RunOptions(sources.ToArray(), folder, DataFile = data, Settings = settings, StandardInput = input)

let check (streams: Streams) (arguments: CheckArgument list) : int =
    let script =
        arguments |> List.map _.AsRunArgument |> options streams |> CheckedScript.Check

    let code = complain streams script.Diagnostics

    if code = 0 then
        print streams ("ok: " + Wording.Count(script.ModelCount, "model") + ", no errors\n")

    code

let run (streams: Streams) (arguments: RunArgument list) : int =
    let mutable formatName: string | null = null
    let mutable out: string | null = null

    for argument in arguments do
        match argument with
        | Format name -> formatName <- name
        | Out "-" -> ()
        | Out path -> out <- path
        | _ -> ()

    let format = OutputFormat.Choose(formatName, out)
    let script = CheckedScript.Check(options streams arguments)

    if script.HasErrors then
        complain streams script.Diagnostics
    else
        if not (isNull out) then
            Files.RequireWritable(
                nonNull out,
                Seq.append (script.Inputs |> Seq.choose (_.File >> Option.ofObj)) (Option.toList (scriptPath arguments))
            )

        let report = script.Run()

        match out with
        | null -> format.Write.Invoke(report, streams.Output())
        | path -> Files.WriteWhole(path, fun stream -> format.Write.Invoke(report, stream))

        complain streams (report.Diagnostics())
