using System.Runtime.ExceptionServices;

namespace GlsLang.Core.Numerics;

/// <summary>Threading. Work is cut by its size alone and joined in order, so the thread count never changes a digit.</summary>
internal static class Work
{
    /// <summary>Arithmetic operations below which a second thread costs more than it saves.</summary>
    public const double WorthAThread = 2e6;

    /// <summary>Runs body(0), …, body(count − 1), in parallel if their total cost in operations repays it.</summary>
    public static void For(int count, double cost, Action<int> body)
    {
        if (count < 2 || cost < WorthAThread)
        {
            for (int i = 0; i < count; i++)
            {
                body(i);
            }
            return;
        }
        // The failure with the lowest index wins, as it would on one thread.
        var failures = new ExceptionDispatchInfo?[count];
        int next = -1;
        Parallel.For(0, Math.Min(count, Environment.ProcessorCount), _ =>
        {
            for (int i; (i = Interlocked.Increment(ref next)) < count;)
            {
                try
                {
                    body(i);
                }
                catch (Exception failure)
                {
                    failures[i] = ExceptionDispatchInfo.Capture(failure);
                    Volatile.Write(ref next, count);
                }
            }
        });
        Array.Find(failures, failure => failure is not null)?.Throw();
    }

    /// <summary>The index-th of <paramref name="parts"/> nearly equal ranges that cover 0 … length.</summary>
    public static (int Start, int End) Part(int length, int parts, int index) =>
        ((int)((long)length * index / parts), (int)((long)length * (index + 1) / parts));
}
