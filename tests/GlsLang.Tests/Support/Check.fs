/// Assertions and seeded properties.
[<AutoOpen>]
module internal GlsLang.Tests.Check

open System
open System.IO
open Expecto

let repository = Path.GetFullPath(Path.Combine(__SOURCE_DIRECTORY__, "../../.."))

/// False if either is NaN.
let within (distance: float) (expected: float) (actual: float) = abs (actual - expected) <= distance

let near tolerance (expected: float) (actual: float) =
    if not (within (tolerance * abs expected) expected actual) then
        failtestf "got %.17g, expected %.17g (relative tolerance %g)" actual expected tolerance

/// Each value to a tolerance relative to the largest expected one.
let allNear tolerance (expected: float seq) (actual: float seq) =
    let expected, actual = Seq.toArray expected, Seq.toArray actual
    Expect.equal actual.Length expected.Length "length"

    let scale =
        expected |> Array.fold (fun largest value -> max largest (abs value)) 0.0

    for index in 0 .. expected.Length - 1 do
        if not (within (tolerance * scale) expected[index] actual[index]) then
            failtestf "element %d is %.17g, expected %.17g" index actual[index] expected[index]

/// Each value to its own relative tolerance.
let eachNear tolerance (expected: float seq) (actual: float seq) =
    Expect.equal (Seq.length actual) (Seq.length expected) "length"
    Seq.iter2 (near tolerance) expected actual

let mentions (words: string list) (text: string) =
    for word in words do
        Expect.stringContains text word "the text"

/// A property over problems drawn from a seed, which FsCheck picks reproducibly and prints on failure.
let property name cases (body: Random -> unit) =
    let config =
        { FsCheckConfig.defaultConfig with
            maxTest = cases
            replay = Some(20_090_063UL, 49UL, None)
        }

    testPropertyWithConfig config name (fun (FsCheck.DoNotShrink(FsCheck.DoNotSize(seed: int))) -> body (Random seed))

type Random with
    member this.Between(low: float, high: float) = low + (high - low) * this.NextDouble()

    member this.Normal() =
        sqrt (-2.0 * log (1.0 - this.NextDouble()))
        * cos (2.0 * Math.PI * this.NextDouble())

    member this.Normals count =
        Array.init count (fun _ -> this.Normal())

    member this.Pick(choices: 'Choice list) = choices[this.Next choices.Length]

/// Compares with a file in Snapshots/. Set GLS_UPDATE_SNAPSHOTS=1 to rewrite the files, then read the diff.
let snapshot name (actual: string) =
    let path = Path.Combine(repository, "tests/GlsLang.Tests/Snapshots", name)

    if Environment.GetEnvironmentVariable "GLS_UPDATE_SNAPSHOTS" = "1" then
        File.WriteAllText(path, actual)

    Expect.equal actual (File.ReadAllText path) name
