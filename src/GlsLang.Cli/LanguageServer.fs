/// The Language Server Protocol: diagnostics, completion, hover and formatting. Clients send whole documents.
module internal GlsLang.Cli.LanguageServer

open System
open System.Collections.Generic
open System.IO
open System.Text.Json
open System.Threading.Tasks
open GlsLang.Parser
open GlsLang.Runtime
open GlsLang.Runtime.Diagnostics
open GlsLang.Runtime.Editing
open StreamJsonRpc

let private json (members: (string * objnull) list) : objnull = Dictionary(dict members)

let private field (name: string) (value: JsonElement) : JsonElement = value.GetProperty name

let private uriOf (request: JsonElement) : string =
    request |> field "textDocument" |> field "uri" |> string

let private range (source: Source) (first: int) (last: int) : objnull =
    let position (offset: int) =
        let struct (line, column) = source.Locate offset
        json [ "line", line; "character", column ]

    json [ "start", position first; "end", position last ]

let private offsetOf (source: Source) (request: JsonElement) : int =
    let number name =
        (request |> field "position" |> field name).GetInt32()

    let lines = source.Text.Split '\n'
    let line = Math.Clamp(number "line", 0, lines.Length - 1)

    (lines[.. line - 1] |> Array.sumBy (fun text -> text.Length + 1))
    + min (number "character") lines[line].Length

let private published (diagnostic: Diagnostic) : objnull =
    let span = nonNull diagnostic.Span

    json
        [
            "range", range span.Source span.Start span.End
            "severity", (if diagnostic.Severity = Severity.Warning then 2 else 1)
            "source", "gls"
            "message", diagnostic.Sentence
        ]

let private completion (topic: Topic) : objnull =
    // The protocol's numbers for a field, a variable, a keyword and a function.
    let kind =
        match topic.Noun with
        | OpenScript.ColumnNoun -> 5
        | OpenScript.OwnNoun
        | OpenScript.SweptNoun -> 6
        | Reference.SimulationClause
        | Reference.Statement
        | Reference.Clause -> 14
        | _ -> 3

    json
        [
            "label", topic.Name
            "kind", kind
            "detail", topic.Example
            "documentation", topic.Help
        ]

let private capabilities: objnull =
    json
        [
            "serverInfo", json [ "name", "gls"; "version", Product.Version ]
            "capabilities",
            json
                [
                    "textDocumentSync", 1
                    "completionProvider", json []
                    "hoverProvider", true
                    "documentFormattingProvider", true
                ]
        ]

/// Gives StreamJsonRpc a method that takes a request's parameters as one object.
type Handler(handle: JsonElement -> objnull) =
    member _.Handle(request: JsonElement) : objnull = handle request

type private Documents(rpc: JsonRpc) =
    let scripts = Dictionary<string, OpenScript>()

    let publish (uri: string) (diagnostics: Diagnostic[]) : objnull =
        let message = json [ "uri", uri; "diagnostics", Array.map published diagnostics ]

        rpc
            .NotifyWithParameterObjectAsync(
                "textDocument/publishDiagnostics",
                JsonSerializer.SerializeToElement message
            )
            .Wait()

        null

    let answer (request: JsonElement) (respond: OpenScript -> objnull) : objnull =
        match scripts.TryGetValue(uriOf request) with
        | true, script -> respond script
        | _ -> null

    member _.Open(request: JsonElement) : objnull =
        let uri = uriOf request

        let folder =
            match Uri.TryCreate(uri.Replace("%3A", ":", StringComparison.OrdinalIgnoreCase), UriKind.Absolute) with
            | true, NonNull parsed when parsed.IsFile -> Path.GetDirectoryName parsed.LocalPath |> string
            | _ -> ""

        scripts[uri] <- OpenScript folder

        request
        |> field "textDocument"
        |> field "text"
        |> string
        |> scripts[uri].Update
        |> publish uri

    member _.Change(request: JsonElement) : objnull =
        let latest = (field "contentChanges" request).EnumerateArray() |> Seq.last
        answer request (fun script -> latest |> field "text" |> string |> script.Update |> publish (uriOf request))

    member _.Close(request: JsonElement) : objnull =
        scripts.Remove(uriOf request) |> ignore
        publish (uriOf request) [||]

    member _.Complete(request: JsonElement) : objnull =
        answer request (fun script ->
            script.Completions(offsetOf script.Source request)
            |> Seq.map completion
            |> Seq.toArray
            |> box)

    member _.Hover(request: JsonElement) : objnull =
        answer request (fun script ->
            match script.Explain(offsetOf script.Source request) with
            | [||] -> null
            | topics -> json [ "contents", json [ "kind", "plaintext"; "value", String.Join("\n", topics) ] ])

    member _.Format(request: JsonElement) : objnull =
        answer request (fun script ->
            match Formatter.format script.Source with
            | Some text when text <> script.Source.Text ->
                box
                    [|
                        json [ "range", range script.Source 0 script.Source.Text.Length; "newText", text ]
                    |]
            | _ -> box Array.empty<obj>)

/// Serves until the client says exit or goes away. The exit code is 0 only after a shutdown.
let serve (input: Stream) (output: Stream) : int =
    use formatter = new SystemTextJsonFormatter()
    use messages = new HeaderDelimitedMessageHandler(output, input, formatter)
    use rpc = new JsonRpc(messages)
    let documents, exited, exitCode = Documents rpc, TaskCompletionSource(), ref 1

    let on (name: string) (handle: JsonElement -> objnull) =
        let settings =
            JsonRpcMethodAttribute(name, UseSingleObjectParameterDeserialization = true)

        rpc.AddLocalRpcMethod(nonNull (typeof<Handler>.GetMethod("Handle", enum -1)), Handler handle, settings)

    on "initialize" (fun _ -> capabilities)
    on "textDocument/didOpen" documents.Open
    on "textDocument/didChange" documents.Change
    on "textDocument/didClose" documents.Close
    on "textDocument/completion" documents.Complete
    on "textDocument/hover" documents.Hover
    on "textDocument/formatting" documents.Format
    rpc.AddLocalRpcMethod("shutdown", Action(fun () -> exitCode.Value <- 0))
    rpc.AddLocalRpcMethod("exit", Action(fun () -> exited.TrySetResult() |> ignore))
    rpc.StartListening()
    Task.WaitAny(rpc.Completion, exited.Task) |> ignore
    exitCode.Value
