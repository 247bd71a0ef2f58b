namespace GlsLang.Core.Covariance;

/// <summary>Runs of rows sorted into kinds by the values that they hold.</summary>
/// <param name="Codes">Each run's kind, numbered by first appearance.</param>
/// <param name="Examples">Each kind's first run.</param>
internal sealed record Patterns(int[] Codes, List<int> Examples)
{
    /// <summary>Null if there are more kinds than <paramref name="most"/>.</summary>
    /// <param name="starts">Each run's first row and then the row count; null if every row is a run.</param>
    /// <param name="columns">The values to compare.</param>
    /// <param name="most">When to give up.</param>
    public static Patterns? Find(int[]? starts, double[][] columns, int most = int.MaxValue)
    {
        int[] codes = new int[starts is null ? columns[0].Length : starts.Length - 1];
        List<int> examples = [];
        var known = new Dictionary<int, int>(new RunComparer(starts, columns));
        for (int run = 0; run < codes.Length; run++)
        {
            if (!known.TryGetValue(run, out codes[run]))
            {
                if (examples.Count == most)
                {
                    return null;
                }
                known[run] = codes[run] = examples.Count;
                examples.Add(run);
            }
        }
        return new(codes, examples);
    }

    private sealed class RunComparer(int[]? starts, double[][] columns) : IEqualityComparer<int>
    {
        public bool Equals(int x, int y)
        {
            var ((first, length), (other, otherLength)) = (Run(x), Run(y));
            bool equal = length == otherLength;
            foreach (double[] column in columns)
            {
                for (int i = 0; i < length && equal; i++)
                {
                    equal = column[first + i] == column[other + i];
                }
            }
            return equal;
        }

        public int GetHashCode(int run)
        {
            var (first, length) = Run(run);
            ulong hash = 0;
            foreach (double[] column in columns)
            {
                for (int i = 0; i < length; i++)
                {
                    hash = (ulong.RotateLeft(hash, 29) ^ BitConverter.DoubleToUInt64Bits(column[first + i] + 0)) * 0x9E3779B97F4A7C15;
                }
            }
            return (int)(hash >> 32);
        }

        private (int First, int Length) Run(int run) => starts is null ? (run, 1) : (starts[run], starts[run + 1] - starts[run]);
    }
}
