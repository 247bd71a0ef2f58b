using System.Globalization;
using BenchmarkDotNet.Attributes;
using GlsLang.Runtime.Data;
using nietras.SeparatedValues;

namespace GlsLang.Benchmarks;

/// <summary>A million rows of six numbers, from a file into columns: the product's reader beside Sep.</summary>
public class ReaderBenchmarks
{
    private const int Rows = 1_000_000;
    private const int Width = 6;

    private readonly string file = Path.Combine(Path.GetTempPath(), $"gls-benchmark-{Guid.NewGuid():N}.csv");

    [GlobalSetup]
    public void WriteFile()
    {
        var random = new Random(1);
        string Row() =>
            string.Join(
                ',',
                Enumerable.Range(0, Width).Select(_ => (6 * random.NextDouble() - 3).ToString("G8", CultureInfo.InvariantCulture))
            );
        File.WriteAllLines(file, Enumerable.Range(0, Rows).Select(_ => Row()).Prepend("a,b,c,d,e,f"));
    }

    [GlobalCleanup]
    public void DeleteFile() => File.Delete(file);

    [Benchmark(Baseline = true)]
    public int Gls()
    {
        using var bytes = ByteSource.Open(file);
        return DataSource.For(file).Read(bytes, _ => true).RowCount;
    }

    // Sep is told the row count, which the product's reader has to find out.
    [Benchmark]
    public int SepInParallel()
    {
        double[][] columns = [.. Enumerable.Range(0, Width).Select(_ => GC.AllocateUninitializedArray<double>(Rows + 2))];
        using var reader = Sep.Reader().FromFile(file);
        return reader
            .ParallelEnumerate(row =>
            {
                for (int column = 0; column < Width; column++)
                {
                    columns[column][row.RowIndex] = row[column].Parse<double>();
                }
                return 1;
            })
            .Sum();
    }
}
