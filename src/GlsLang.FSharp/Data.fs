namespace GlsLang

// The makers are named as Array.ofList is, and are static members because Data is a type.
// fsharplint:disable MemberNames

open System
open System.Collections
open System.Collections.Generic
open System.Reflection
open MathNet.Numerics.LinearAlgebra
open Microsoft.FSharp.Reflection

/// Named columns of numbers, text, booleans or dates. None, null and NaN are missing.
[<Sealed>]
type Data private (columns: (string * IEnumerable) list) =
    /// An option is its value, and a union case without fields is its name.
    static let plain (value: objnull) : objnull =
        match value with
        | NonNull some when FSharpType.IsUnion(some.GetType(), true) ->
            match FSharpValue.GetUnionFields(some, some.GetType(), true) with
            | case, [||] when case.Name = "ValueNone" -> null
            | case, [||] -> case.Name
            | case, [| inner |] when case.Name = "Some" || case.Name = "ValueSome" -> inner
            | _ -> value
        | _ -> value

    static let cells (values: IEnumerable) : IEnumerable =
        match box values with
        | null
        | :? string
        | :? seq<float>
        | :? seq<int>
        | :? seq<string> -> values
        | _ -> values |> Seq.cast<objnull> |> Seq.map (plain >> plain) :> IEnumerable

    /// From arrays, lists or Math.NET vectors: `Data.ofColumns [ "x", xs; "g", names ]`.
    /// F# takes a range or a comprehension here only if it has been given a name with `let`.
    static member ofColumns(columns: (string * IEnumerable) list) : Data =
        Data [ for name, values in columns -> name, cells values ]

    /// A column for each field or property of the records.
    static member ofRecords<'Row>(rows: 'Row seq) : Data =
        let all = Seq.toArray rows

        let fields =
            if FSharpType.IsRecord(typeof<'Row>, true) then
                FSharpType.GetRecordFields(typeof<'Row>, true)
            else
                typeof<'Row>.GetProperties(BindingFlags.Public ||| BindingFlags.Instance)

        Data.ofColumns
            [
                for field in fields -> field.Name, [| for row in all -> field.GetValue row |] :> IEnumerable
            ]

    /// A column of the matrix under each name.
    static member ofMatrix(names: string list, matrix: Matrix<float>) : Data =
        if names.Length <> matrix.ColumnCount then
            raise (ArgumentException $"there are %d{names.Length} names for %d{matrix.ColumnCount} columns")

        Data(names |> List.mapi (fun index name -> name, matrix.Column index :> IEnumerable))

    /// These columns and one more.
    member _.With(name: string, values: IEnumerable) : Data = Data(columns @ [ name, cells values ])

    member internal _.Pairs: KeyValuePair<string, IEnumerable> list =
        [ for name, values in columns -> KeyValuePair(name, values) ]
