using BenchmarkDotNet.Attributes;
using GlsLang.Runtime;

namespace GlsLang.Benchmarks;

/// <summary>A simulation through the interpreter, on one core.</summary>
public class StudyBenchmarks
{
    private const int Replicates = 20_000;

    private static readonly string Script = $"""
        simulate {Replicates} seed 1
        data rows(30)
        let t = row()
        model I(t + noise(ar(phi = 0.5))) ~ t
        errors ar(1) estimate
        report performance(t = 1)
        """;

    [Benchmark(Description = "AR(1) REML, n = 30: a replicate's data, fit and intervals", OperationsPerInvoke = Replicates)]
    public object Replicate() => Engine.Default.Run(Script, new RunSettings { Jobs = 1 });
}
