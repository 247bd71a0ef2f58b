namespace GlsLang

// These read as a module's functions, and are static members only to have optional arguments.
// fsharplint:disable MemberNames

open System.Collections.Generic
open System.Threading
open GlsLang.Runtime

module private Running =
    let start
        (data: Data option)
        (parameters: (string * obj) list option)
        (engine: Engine option)
        (token: CancellationToken option)
        (run: Engine -> RunSettings -> CancellationToken -> Results)
        : Results =
        let settings =
            RunSettings(
                Data = (data |> Option.map (fun given -> Seq.ofList given.Pairs) |> Option.toObj),
                Parameters = [ for name, value in defaultArg parameters [] -> KeyValuePair(name, value) ]
            )

        run (defaultArg engine Engine.standard) settings (defaultArg token CancellationToken.None)

    /// Error if the script could not run or any of its models failed.
    let attempt (run: unit -> Results) : Result<Results, ScriptMessage list> =
        try
            let results = run ()

            if results.Messages |> Seq.exists _.IsError then
                Error(List.ofSeq results.Messages)
            else
                Ok results
        with :? ScriptException as failure ->
            Error(List.ofSeq failure.Messages)

/// Runs scripts and models. `data` stands in for the script's own, and `parameters` sets its `param`s.
[<AbstractClass; Sealed>]
type Gls =
    /// Runs a script's text. It raises ScriptException if the script is wrong; a model that fails says so in the results.
    static member run
        (
            script: string,
            ?data: Data,
            ?parameters: (string * obj) list,
            ?engine: Engine,
            ?cancellationToken: CancellationToken
        ) : Results =
        Running.start data parameters engine cancellationToken (fun engine settings token ->
            engine.Run(script, settings, token))

    /// Runs a .gls file, whose paths are relative to it.
    static member runFile
        (
            path: string,
            ?data: Data,
            ?parameters: (string * obj) list,
            ?engine: Engine,
            ?cancellationToken: CancellationToken
        ) : Results =
        Running.start data parameters engine cancellationToken (fun engine settings token ->
            engine.RunFile(path, settings, token))

    /// Fits one model.
    static member fit(model: Model, data: Data, ?engine: Engine, ?cancellationToken: CancellationToken) : ModelReport =
        Gls.run(model.Script, data, ?engine = engine, ?cancellationToken = cancellationToken).Models[0]

    /// Like `run`, with the messages as an Error if the script is wrong or a model fails.
    static member tryRun
        (
            script: string,
            ?data: Data,
            ?parameters: (string * obj) list,
            ?engine: Engine,
            ?cancellationToken: CancellationToken
        ) : Result<Results, ScriptMessage list> =
        Running.attempt (fun () ->
            Gls.run (
                script,
                ?data = data,
                ?parameters = parameters,
                ?engine = engine,
                ?cancellationToken = cancellationToken
            ))

    /// Like `runFile`, with the messages as an Error if the script is wrong or a model fails.
    static member tryRunFile
        (
            path: string,
            ?data: Data,
            ?parameters: (string * obj) list,
            ?engine: Engine,
            ?cancellationToken: CancellationToken
        ) : Result<Results, ScriptMessage list> =
        Running.attempt (fun () ->
            Gls.runFile (
                path,
                ?data = data,
                ?parameters = parameters,
                ?engine = engine,
                ?cancellationToken = cancellationToken
            ))

    /// Like `fit`, with the messages as an Error if the model is wrong or fails.
    static member tryFit
        (model: Model, data: Data, ?engine: Engine, ?cancellationToken: CancellationToken)
        : Result<ModelReport, ScriptMessage list> =
        Gls.tryRun (model.Script, data, ?engine = engine, ?cancellationToken = cancellationToken)
        |> Result.map _.Models[0]
