using System.Runtime.CompilerServices;

namespace GlsLang.Core.Numerics;

/// <summary>The logarithm of a long product, taken only when the running product nears overflow or underflow.</summary>
internal struct LogProduct()
{
    private double product = 1;
    private double log;

    public readonly double Log => log + Math.Log(product);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Multiply(double factor)
    {
        double next = product * factor;
        if (next is > 1e-200 and < 1e200)
        {
            product = next;
            return;
        }
        log += Math.Log(product) + Math.Log(factor);
        product = 1;
    }
}
