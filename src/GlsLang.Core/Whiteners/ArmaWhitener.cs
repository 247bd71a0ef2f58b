using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GlsLang.Core.Correlations;
using GlsLang.Core.Covariance;
using GlsLang.Core.Numerics;

namespace GlsLang.Core.Whiteners;

/// <summary>
/// ARMA errors of unit variance by the Kalman filter, exact across gaps and linear in n.
/// With innovation v = ε − a[0] and gains g, the predicted state moves as a′[i] = φ[i]·ε + a[i + 1] + g[i]·v.
/// </summary>
internal sealed class ArmaWhitener(ArmaProcess process, RowLayout layout) : Whitener
{
    private readonly int[] steps = layout.Steps;
    private KalmanGains? allGains;

    private KalmanGains AllGains => allGains ??= ComputeAllGains();

    public override void Whiten(Span<double> column) => Forward(column, color: false);

    public override void Color(Span<double> column) => Forward(column, color: true);

    public override void WhitenTransposed(Span<double> column) => Backward(column, color: false);

    public override void ColorTransposed(Span<double> column) => Backward(column, color: true);

    public override (CrossProducts, double) Summarize(double[][] columns, double[]? rowScale = null) =>
        Lanes.Wide ? Summarize<WideLanes>(columns, rowScale) : Summarize<PortableLanes>(columns, rowScale);

    // Both directions move four columns at a time, which keeps four streams from memory in flight. A missing column repeats the last.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Gather(double[][] columns, int firstColumn, int start, int lanes, Span<double> tile)
    {
        int count = tile.Length / lanes, used = Math.Min(lanes, columns.Length - firstColumn);
        for (int lane = 0; lane < used; lane += 4)
        {
            int second = Math.Min(lane + 1, used - 1), third = Math.Min(lane + 2, used - 1), fourth = Math.Min(lane + 3, used - 1);
            ReadOnlySpan<double> a = columns[firstColumn + lane].AsSpan(start, count), b = columns[firstColumn + second].AsSpan(start, count);
            ReadOnlySpan<double> c = columns[firstColumn + third].AsSpan(start, count), d = columns[firstColumn + fourth].AsSpan(start, count);
            for (int row = 0; row < count; row++)
            {
                ref double cell = ref Unsafe.Add(ref MemoryMarshal.GetReference(tile), (nint)row * lanes);
                (Unsafe.Add(ref cell, lane), Unsafe.Add(ref cell, second), Unsafe.Add(ref cell, third), Unsafe.Add(ref cell, fourth)) = (a[row], b[row], c[row], d[row]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Scatter(RowBlock block, int firstColumn, int lanes, Span<double> tile)
    {
        int count = tile.Length / lanes, used = Math.Min(lanes, block.Width - firstColumn);
        for (int lane = 0; lane < used; lane += 4)
        {
            int second = Math.Min(lane + 1, used - 1), third = Math.Min(lane + 2, used - 1), fourth = Math.Min(lane + 3, used - 1);
            Span<double> a = block.Column(firstColumn + lane)[..count], b = block.Column(firstColumn + second)[..count];
            Span<double> c = block.Column(firstColumn + third)[..count], d = block.Column(firstColumn + fourth)[..count];
            for (int row = 0; row < count; row++)
            {
                ref double cell = ref Unsafe.Add(ref MemoryMarshal.GetReference(tile), (nint)row * lanes);
                (a[row], b[row], c[row], d[row]) = (Unsafe.Add(ref cell, lane), Unsafe.Add(ref cell, second), Unsafe.Add(ref cell, third), Unsafe.Add(ref cell, fourth));
            }
        }
    }

    // Streams blocks through the filter with one column in each SIMD lane, so nothing of size n is stored.
    private (CrossProducts, double) Summarize<T>(double[][] columns, double[]? rowScale)
        where T : unmanaged, ILanes<T>
    {
        int capacity = Math.Min(steps.Length, RowBlock.Capacity), stateLength = (process.Size + 1) * T.Count;
        var gains = new KalmanGains(process, steps, capacity);
        double[] states = new double[(columns.Length + T.Count - 1) / T.Count * stateLength];
        double[] tile = ArrayPool<double>.Shared.Rent(capacity * T.Count);
        Array.Clear(tile);
        var products = new CrossProducts(columns.Length);
        products.Add(0, steps.Length, block =>
        {
            gains.Advance(block.Start, block.Count);
            for (int first = 0; first < columns.Length; first += T.Count)
            {
                var rows = tile.AsSpan(0, block.Count * T.Count);
                Gather(columns, first, block.Start, T.Count, rows);
                var lanes = MemoryMarshal.Cast<double, T>(rows);
                for (int row = 0; rowScale is not null && row < lanes.Length; row++)
                {
                    lanes[row] *= T.All(rowScale[block.Start + row]);
                }
                Filter<T>(rows, states.AsSpan(first / T.Count * stateLength, stateLength), block.Start, gains, color: false);
                Scatter(block, first, T.Count, rows);
            }
        });
        ArrayPool<double>.Shared.Return(tile);
        return (products, gains.LogDeterminant);
    }

    private KalmanGains ComputeAllGains()
    {
        var gains = new KalmanGains(process, steps, steps.Length);
        gains.Advance(0, steps.Length);
        return gains;
    }

    private void Forward(Span<double> column, bool color) => Filter<OneLane>(column, new double[process.Size + 1], 0, AllGains, color);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Filter<T>(Span<double> values, Span<double> stateValues, int start, KalmanGains gains, bool color)
        where T : unmanaged, ILanes<T>
    {
        var rows = MemoryMarshal.Cast<double, T>(values);
        var state = MemoryMarshal.Cast<double, T>(stateValues);
        ReadOnlySpan<double> phi = process.Phi, entries = gains.Entries;
        ReadOnlySpan<int> rowSteps = steps.AsSpan(start, rows.Length), offsets = gains.Offsets.AsSpan(0, rows.Length);
        T predicted = state[0];
        for (int row = 0; row < rows.Length; row++)
        {
            if (rowSteps[row] != 1)
            {
                state[0] = predicted;
                if (rowSteps[row] == 0)
                {
                    stateValues.Clear();
                }
                else
                {
                    process.Advance(state, rowSteps[row] - 1);
                }
                predicted = state[0];
            }
            var entry = entries.Slice(offsets[row], phi.Length + 1);
            T innovation = color ? rows[row] * T.All(1 / entry[0]) : rows[row] - predicted;
            T error = color ? predicted + innovation : rows[row];
            rows[row] = color ? error : innovation * T.All(entry[0]);
            predicted = T.Fma(T.All(entry[1]), innovation, T.Fma(T.All(phi[0]), error, state[1]));
            for (int i = 1; i < phi.Length; i++)
            {
                state[i] = T.Fma(T.All(entry[i + 1]), innovation, T.Fma(T.All(phi[i]), error, state[i + 1]));
            }
        }
        state[0] = predicted;
    }

    // The adjoint of the filter, run from the last row to the first.
    private void Backward(Span<double> column, bool color)
    {
        var gains = AllGains;
        double[] adjoint = new double[process.Size], phi = process.Phi, entries = gains.Entries;
        for (int row = column.Length - 1; row >= 0; row--)
        {
            int at = gains.Offsets[row];
            double carried = 0, x = column[row];
            for (int i = 0; i < phi.Length; i++)
            {
                carried += (phi[i] + entries[at + 1 + i]) * adjoint[i];
            }
            column[row] = color ? (x + carried) / entries[at] : x * entries[at] + carried;
            if (steps[row] == 0)
            {
                Array.Clear(adjoint);
                continue;
            }
            process.Retreat(adjoint, 1);
            adjoint[0] += color ? x : -column[row];
            process.Retreat(adjoint, steps[row] - 1);
        }
    }
}
