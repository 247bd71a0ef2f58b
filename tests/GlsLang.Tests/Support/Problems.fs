/// Random series with gaps and groups.
module internal GlsLang.Tests.Problems

open System
open GlsLang.Core.Covariance

type Rows =
    {
        Groups: int[]
        Times: float[]
    }

    member this.Count = this.Times.Length

    member this.Layout =
        let starts =
            [| 0 .. this.Count |]
            |> Array.filter (fun row -> row = 0 || row = this.Count || this.Groups[row] <> this.Groups[row - 1])

        RowLayout(starts, [| this.Times |])

let rows (random: Random) count =
    let gapRate, groupRate =
        random.Pick [ 0.0; 0.05; 0.4 ], random.Pick [ 0.0; 0.02; 0.2 ]

    let groups, times = Array.zeroCreate count, Array.zeroCreate count

    for row in 1 .. count - 1 do
        let gap =
            if random.NextDouble() < gapRate then
                random.Pick [ 1; 1; 2; 5; 45; 300 ]
            else
                0

        groups[row] <- groups[row - 1] + (if random.NextDouble() < groupRate then 1 else 0)

        times[row] <-
            if groups[row] = groups[row - 1] then
                times[row - 1] + float (1 + gap)
            else
                0.0

    { Groups = groups; Times = times }

/// The coefficients c of a polynomial 1 - Σ c B^j whose roots all lie outside the unit circle.
let stationary (random: Random) order =
    let mutable coefficients = [||]

    for _ in 1..order do
        let partial = random.Between(-0.85, 0.85)

        let reflected =
            Array.map2 (fun c r -> c - partial * r) coefficients (Array.rev coefficients)

        coefficients <- Array.append reflected [| partial |]

    coefficients

let ar1 (random: Random) phi count =
    random.Normals(count - 1)
    |> Array.scan (fun previous shock -> phi * previous + shock) (random.Normal() / sqrt (1.0 - phi * phi))

let list (values: float[]) =
    "[" + String.Join(", ", Array.map show values) + "]"
