using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace GlsLang.Core.Numerics;

/// <summary>
/// Moves columns to and from a tile in which each row is one SIMD register, a column to a lane.
/// Four columns move at a time; past the last column, it is repeated.
/// </summary>
internal static class RowTile
{
    public static void Gather(double[][] columns, int firstColumn, int start, int lanes, Span<double> tile)
    {
        int count = tile.Length / lanes,
            last = Math.Min(firstColumn + lanes, columns.Length) - 1;
        Span<double> Column(int column) => columns[Math.Min(column, last)].AsSpan(start, count);
        for (int column = firstColumn; column <= last; column += 4)
        {
            Move(
                Column(column),
                Column(column + 1),
                Column(column + 2),
                Column(column + 3),
                tile[(column - firstColumn)..],
                lanes,
                intoTile: true
            );
        }
    }

    public static void Scatter(RowBlock block, int firstColumn, int lanes, Span<double> tile)
    {
        int last = Math.Min(firstColumn + lanes, block.Width) - 1;
        Span<double> Column(int column) => block.Column(Math.Min(column, last));
        for (int column = firstColumn; column <= last; column += 4)
        {
            Move(
                Column(column),
                Column(column + 1),
                Column(column + 2),
                Column(column + 3),
                tile[(column - firstColumn)..],
                lanes,
                intoTile: false
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Move(Span<double> a, Span<double> b, Span<double> c, Span<double> d, Span<double> tile, int lanes, bool intoTile)
    {
        int row = 0;
        for (; Avx.IsSupported && lanes >= 4 && row + 4 <= a.Length; row += 4)
        {
            ref double w = ref tile[row * lanes],
                x = ref Unsafe.Add(ref w, lanes),
                y = ref Unsafe.Add(ref x, lanes),
                z = ref Unsafe.Add(ref y, lanes);
            if (intoTile)
            {
                Transpose(ref a[row], ref b[row], ref c[row], ref d[row], ref w, ref x, ref y, ref z);
            }
            else
            {
                Transpose(ref w, ref x, ref y, ref z, ref a[row], ref b[row], ref c[row], ref d[row]);
            }
        }
        for (int lane = 0; row < a.Length && lane < Math.Min(lanes, 4); lane++)
        {
            var column =
                lane == 0 ? a
                : lane == 1 ? b
                : lane == 2 ? c
                : d;
            for (int i = row, at = row * lanes + lane; i < column.Length; i++, at += lanes)
            {
                if (intoTile)
                {
                    tile[at] = column[i];
                }
                else
                {
                    column[i] = tile[at];
                }
            }
        }
    }

    /// <summary>The 4 × 4 matrix whose rows start at a … d becomes the columns of the one at w … z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Transpose(
        ref double a,
        ref double b,
        ref double c,
        ref double d,
        ref double w,
        ref double x,
        ref double y,
        ref double z
    )
    {
        Vector256<double> first = Vector256.LoadUnsafe(ref a),
            second = Vector256.LoadUnsafe(ref b),
            third = Vector256.LoadUnsafe(ref c),
            fourth = Vector256.LoadUnsafe(ref d);
        Vector256<double> upperEven = Avx.UnpackLow(first, second),
            upperOdd = Avx.UnpackHigh(first, second);
        Vector256<double> lowerEven = Avx.UnpackLow(third, fourth),
            lowerOdd = Avx.UnpackHigh(third, fourth);
        Avx.Permute2x128(upperEven, lowerEven, 0x20).StoreUnsafe(ref w);
        Avx.Permute2x128(upperOdd, lowerOdd, 0x20).StoreUnsafe(ref x);
        Avx.Permute2x128(upperEven, lowerEven, 0x31).StoreUnsafe(ref y);
        Avx.Permute2x128(upperOdd, lowerOdd, 0x31).StoreUnsafe(ref z);
    }
}
