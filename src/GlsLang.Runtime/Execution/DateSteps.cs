using GlsLang.Core.Covariance;
using GlsLang.Runtime.Values;

namespace GlsLang.Runtime.Execution;

/// <summary>The regular frequency of some dates: a whole number of calendar months, or of milliseconds.</summary>
/// <param name="Monthly">Whether the unit is calendar months.</param>
/// <param name="Size">Units in one step.</param>
internal sealed record DateSteps(bool Monthly, long Size)
{
    private const long Day = (long)Dates.MillisecondsPerDay;

    /// <summary>As in "quarters" or "steps of 6 hours".</summary>
    public string Name =>
        (Monthly, Size) switch
        {
            (true, 3) => "quarters",
            (true, _) => Size % 12 == 0 ? Units(12, "years") : Units(1, "months"),
            _ when Size % (7 * Day) == 0 => Units(7 * Day, "weeks"),
            _ when Size % Day == 0 => Units(Day, "days"),
            _ when Size % 3_600_000 == 0 => Units(3_600_000, "hours"),
            _ when Size % 60_000 == 0 => Units(60_000, "minutes"),
            _ => Size % 1000 == 0 ? Units(1000, "seconds") : Units(1, "milliseconds"),
        };

    /// <summary>The longest step that divides every distance within a group.</summary>
    public static DateSteps Of(RowLayout dates)
    {
        var exact = new DateSteps(false, 1);
        long milliseconds = CommonStep(dates, exact.Count),
            shortest = long.MaxValue;
        bool sameDay = true,
            nearSameDay = true;
        foreach (var (before, after) in Neighbours(dates))
        {
            shortest = Math.Min(shortest, (long)(exact.Count(after) - exact.Count(before)));
            if (shortest < 25 * Day)
            {
                return new(false, Math.Max(milliseconds, 1));
            }
            DateTime earlier = Dates.ToDateTime(before),
                later = Dates.ToDateTime(after);
            sameDay &= earlier.Day == later.Day || (Dates.IsMonthEnd(earlier) && Dates.IsMonthEnd(later));
            nearSameDay &= Math.Abs(earlier.Day - later.Day) <= 6;
        }
        // Mid-month stamps and last working days wander a little; every fourth week does not count.
        return shortest < long.MaxValue && (sameDay || (nearSameDay && milliseconds <= Day))
            ? new(true, CommonStep(dates, new DateSteps(true, 1).Count))
            : new(false, milliseconds > 0 ? milliseconds : Day);
    }

    /// <summary>The greatest common divisor of the distances between neighbours, which must be whole; 0 if there are none.</summary>
    public static long CommonStep(RowLayout layout, Func<double, double> measure)
    {
        long common = 0;
        foreach (var (before, after) in Neighbours(layout))
        {
            for (long rest = (long)Math.Round(measure(after) - measure(before)); rest != 0;)
            {
                (common, rest) = (rest, common % rest);
            }
            if (common == 1)
            {
                break;
            }
        }
        return common;
    }

    /// <summary>The date's place on the axis, in steps.</summary>
    public double Count(double days) =>
        (Monthly && Dates.ToDateTime(days) is var date ? date.Year * 12 + date.Month : Math.Round(days * Day)) / Size;

    private static IEnumerable<(double Before, double After)> Neighbours(RowLayout layout)
    {
        for (int group = 0; group < layout.GroupCount; group++)
        {
            for (int row = layout.GroupStarts[group] + 1; row < layout.GroupStarts[group + 1]; row++)
            {
                yield return (layout.Times[row - 1], layout.Times[row]);
            }
        }
    }

    private string Units(long unit, string plural) => Size == unit ? plural : $"steps of {Size / unit} {plural}";
}
