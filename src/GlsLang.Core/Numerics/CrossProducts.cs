using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace GlsLang.Core.Numerics;

/// <summary>
/// AᵀA of a tall matrix to about 30 digits. Squaring the condition number κ then costs κ²·10⁻³⁰,
/// which is less than the κ·10⁻¹⁶ of a QR factorisation in doubles for every κ below 10¹⁴.
/// </summary>
internal sealed class CrossProducts(int width)
{
    private const int MostParts = 64;
    private const int MostEntriesInFlight = 4_000_000;

    private readonly DoubleDouble[] lower = new DoubleDouble[width * (width + 1) / 2];

    public int Width => width;

    public DoubleDouble this[int i, int j] => i >= j ? lower[i * (i + 1) / 2 + j] : lower[j * (j + 1) / 2 + i];

    /// <summary>The cross-products of a matrix whose rows <paramref name="fill"/> supplies, block by block.</summary>
    public static CrossProducts Of(int rows, int width, Action<RowBlock> fill)
    {
        double cost = (double)rows * width * width;
        int most = Math.Min(Math.Min(MostParts, rows / RowBlock.Capacity), Math.Max(2, MostEntriesInFlight / (width * width)));
        var parts = new CrossProducts[Math.Max(1, (int)Math.Min(most, cost / Work.WorthAThread))];
        Work.For(parts.Length, cost, index =>
        {
            var (start, end) = Work.Part(rows, parts.Length, index);
            parts[index] = new CrossProducts(width);
            parts[index].Add(start, end, fill);
        });
        for (int index = 1; index < parts.Length; index++)
        {
            for (int i = 0; i < parts[0].lower.Length; i++)
            {
                parts[0].lower[i] += parts[index].lower[i];
            }
        }
        return parts[0];
    }

    public static CrossProducts Of(double[][] columns, double[]? rowScale = null) =>
        Of(columns[0].Length, columns.Length, block => block.Load(columns, rowScale));

    /// <summary>Adds rows start … end − 1, in order and on this thread.</summary>
    public void Add(int start, int end, Action<RowBlock> fill)
    {
        using var block = new RowBlock(width);
        for (int row = start; row < end; row += RowBlock.Capacity)
        {
            block.MoveTo(row, end);
            fill(block);
            if (Lanes.Wide)
            {
                Add<WideLanes>(block);
            }
            else
            {
                Add<PortableLanes>(block);
            }
        }
    }

    public Matrix Rounded() => Matrix.Of(width, width, (i, j) => this[i, j].High);

    // Each sum starts from an offset of 4‖a‖‖b‖, so it stays within a factor of two of where it began.
    // The amount that a step really added is then an exact difference, and a second FMA recovers the rest.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add<T>(RowBlock block)
        where T : unmanaged, ILanes<T>
    {
        Span<double> norms = width <= 256 ? stackalloc double[256] : new double[width];
        for (int i = 0; i < width; i++)
        {
            norms[i] = 2 * Math.Sqrt(Vectors.Dot(block.Padded(i), block.Padded(i)));
        }
        for (int i = 0; i < width; i++)
        {
            var a = MemoryMarshal.Cast<double, T>(block.Padded(i));
            // Indicator columns of sorted data are zero in most blocks.
            for (int j = 0; j <= i && norms[i] != 0; j += 3)
            {
                int j1 = Math.Min(j + 1, i), j2 = Math.Min(j + 2, i);
                var b0 = MemoryMarshal.Cast<double, T>(block.Padded(j))[..a.Length];
                var b1 = MemoryMarshal.Cast<double, T>(block.Padded(j1))[..a.Length];
                var b2 = MemoryMarshal.Cast<double, T>(block.Padded(j2))[..a.Length];
                T offset0 = T.All(norms[i] * norms[j]), offset1 = T.All(norms[i] * norms[j1]), offset2 = T.All(norms[i] * norms[j2]);
                T sum0 = offset0, sum1 = offset1, sum2 = offset2, lost0 = default, lost1 = default, lost2 = default;
                for (int row = 0; row < a.Length; row++)
                {
                    T x = a[row];
                    T next0 = T.Fma(x, b0[row], sum0), next1 = T.Fma(x, b1[row], sum1), next2 = T.Fma(x, b2[row], sum2);
                    lost0 += T.Fma(x, b0[row], sum0 - next0);
                    lost1 += T.Fma(x, b1[row], sum1 - next1);
                    lost2 += T.Fma(x, b2[row], sum2 - next2);
                    (sum0, sum1, sum2) = (next0, next1, next2);
                }
                int at = i * (i + 1) / 2 + j;
                lower[at] += new DoubleDouble((sum0 - offset0).Sum(), lost0.Sum());
                if (j + 1 <= i)
                {
                    lower[at + 1] += new DoubleDouble((sum1 - offset1).Sum(), lost1.Sum());
                }
                if (j + 2 <= i)
                {
                    lower[at + 2] += new DoubleDouble((sum2 - offset2).Sum(), lost2.Sum());
                }
            }
        }
    }
}
