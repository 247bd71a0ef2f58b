namespace GlsLang.Core.Numerics;

/// <summary>
/// xoshiro256++, seeded through SplitMix64, with normals by the polar method. Stored results depend on every detail of this,
/// so it must never change.
/// </summary>
internal sealed class RandomStream
{
    private const ulong Golden = 0x9E3779B97F4A7C15;

    private ulong a,
        b,
        c,
        d;
    private double spare = double.NaN;

    public RandomStream(ulong seed) => Restart(seed);

    /// <summary>A seed for an independent stream, from a parent's seed and a key.</summary>
    public static ulong Derive(ulong seed, ulong key) => Mix(Mix(seed + Golden) ^ key);

    public void Restart(ulong seed) =>
        (a, b, c, d, spare) = (
            Mix(seed + Golden),
            Mix(seed + unchecked(2 * Golden)),
            Mix(seed + unchecked(3 * Golden)),
            Mix(seed + unchecked(4 * Golden)),
            double.NaN
        );

    /// <summary>On [0, 1).</summary>
    public double Uniform()
    {
        ulong result = ulong.RotateLeft(a + d, 23) + a,
            shifted = b << 17;
        c ^= a;
        d ^= b;
        b ^= c;
        a ^= d;
        c ^= shifted;
        d = ulong.RotateLeft(d, 45);
        return (long)(result >> 11) * (1.0 / (1L << 53));
    }

    public double Normal()
    {
        double result = spare;
        spare = double.NaN;
        while (double.IsNaN(result))
        {
            double x = 2 * Uniform() - 1,
                y = 2 * Uniform() - 1,
                square = x * x + y * y;
            if (square is > 0 and < 1)
            {
                double scale = Math.Sqrt(-2 * Math.Log(square) / square);
                (result, spare) = (x * scale, y * scale);
            }
        }
        return result;
    }

    public void FillNormal(Span<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Normal();
        }
    }

    private static ulong Mix(ulong x)
    {
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }
}
