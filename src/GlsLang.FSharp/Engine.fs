/// Extends the language. Each function gives a new engine, and leaves the one that it was given as it was.
[<RequireQualifiedAccess>]
module GlsLang.Engine

open GlsLang.Runtime

/// The language as the `gls` command has it.
let standard: Engine = Engine.Default

/// A parameter that lies strictly between two bounds, of which the upper may be infinity, and where its search starts.
let parameter (name: string) (lowest: float, highest: float) (start: float) : BoundedParameter =
    BoundedParameter(name, lowest, highest, start)

/// A function of one column, applied row by row.
let withFunction (name: string) (apply: float -> float) (engine: Engine) : Engine =
    engine.WithFunction(name, 1, fun values -> apply values[0])

/// A function of two columns, applied row by row.
let withFunction2 (name: string) (apply: float -> float -> float) (engine: Engine) : Engine =
    engine.WithFunction(name, 2, fun values -> apply values[0] values[1])

/// For `variance name(x)`: from x and the parameters' values to something proportional to the standard deviation.
let withVariance
    (name: string)
    (parameters: BoundedParameter list)
    (sd: float -> float[] -> float)
    (engine: Engine)
    : Engine =
    engine.WithVariance(name, parameters, sd)

/// For `errors name over …`: from the distance between two rows and the parameters' values to their correlation.
let withCorrelation
    (name: string)
    (parameters: BoundedParameter list)
    (correlation: float -> float[] -> float)
    (engine: Engine)
    : Engine =
    engine.WithCorrelation(name, parameters, correlation)
