/// The entry points. A statement that fails is reported and skipped, so that one run shows every syntax error.
module internal GlsLang.Parser.ScriptParser

open System
open System.Collections.Generic
open FParsec
open GlsLang.Parser.Tokens

[<Literal>]
let private MostErrors = 20

let keywords () : string[] =
    Statements.all |> Array.map (fun (keyword, _, _) -> keyword)

let private endOfStatement = expected "the end of the statement"

let private atEnd (input: Input) : bool =
    input.IsEndOfStream || input.Peek() = '\n' || input.Peek() = ';'

let private find (word: string) =
    Statements.all
    |> Array.tryFind (fun (keyword, _, _) -> String.Equals(keyword, word, StringComparison.OrdinalIgnoreCase))

let private skipSeparators (input: Input) : unit =
    skipBlanks input true

    while input.Skip ';' do
        skipBlanks input true

/// Skips from a failed statement's keyword to the next keyword that begins a line or follows a semicolon.
let private recover (input: Input) : unit =
    let mutable inString = false
    let mutable resumed = false

    while not (resumed || input.IsEndOfStream) do
        match input.Peek() with
        | '#' when not inString -> input.SkipRestOfLine false
        | c when c = '\n' || (c = ';' && not inString) ->
            inString <- false
            skipSeparators input
            resumed <- (find (input.PeekString(nameLength input))).IsSome
        | c ->
            inString <- inString <> (c = '"')
            input.Skip()

/// One statement, or its error. A first word that is no keyword comes back as Broken with no error.
let private statement (input: Input) (errors: List<SyntaxError>) : Statement option =
    let start = int input.Index
    input.UserState.OpenBrackets.Clear()
    input.UserState.TokenEnd <- start
    let first = bareName input
    let afterKeyword = input.State

    let finished (keyword: string) (command: Command) =
        Some
            {
                Keyword = { first.Result with Text = keyword }
                Command = command
                Span = spanFrom input start
            }

    if first.Status <> Ok then
        errors.Add(SyntaxErrors.describe input (expected "a statement") None)
        recover input
        None
    else
        match find first.Result.Text with
        | None ->
            recover input
            finished first.Result.Text (Broken None)
        | Some(keyword, example, body) ->
            let reply = body input

            if reply.Status = Ok && atEnd input then
                finished keyword reply.Result
            else
                let expectations =
                    if reply.Status = Ok then
                        mergeErrors reply.Error endOfStatement
                    else
                        reply.Error

                errors.Add(SyntaxErrors.describe input expectations (Some example))
                input.BacktrackTo afterKeyword
                input.UserState.OpenBrackets.Clear()
                let defines = name input
                recover input
                finished keyword (Broken(if defines.Status = Ok then Some defines.Result else None))

let private openInput (source: Source) : Input =
    new Input(source.Text, 0, source.Text.Length, UserState = State source)

let parse (source: Source) : Script =
    use input = openInput source
    let statements, errors = List<Statement>(), List<SyntaxError>()
    skipSeparators input

    while not input.IsEndOfStream && errors.Count < MostErrors do
        statement input errors |> Option.iter statements.Add
        skipSeparators input

    {
        Statements = statements.ToArray()
        Errors = errors.ToArray()
        Mentions = Seq.toArray input.UserState.Mentions
    }

/// A source that holds one expression and nothing else, such as a value on the command line.
let tryParseExpression (source: Source) : Expr option =
    use input = openInput source
    skipBlanks input true
    let reply = Expressions.value input

    if reply.Status = Ok && input.IsEndOfStream then
        Some reply.Result
    else
        None

/// The names in an expression's text, or as many as precede its first error.
let mentionsIn (text: string) : string[] =
    use input = openInput (Source("", text))
    skipBlanks input true
    Expressions.value input |> ignore
    Seq.toArray input.UserState.Mentions
