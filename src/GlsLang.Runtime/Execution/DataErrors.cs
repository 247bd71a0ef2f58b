using GlsLang.Parser;
using GlsLang.Runtime.Diagnostics;
using GlsLang.Runtime.Plans;
using static GlsLang.Runtime.Diagnostics.Wording;

namespace GlsLang.Runtime.Execution;

/// <summary>What can be wrong with the values that a well-typed script meets.</summary>
internal static class DataErrors
{
    public static Diagnostic NoRowsKept(Typed condition, Frame frame) =>
        Diagnostic.Data(
            condition.Span,
            $"`where` keeps none of the {Count(frame.RowCount, "row")}",
            "check the condition; text must match exactly, case included"
        );

    public static Diagnostic NoCompleteRows(Frame frame, string reasons) =>
        frame.RowCount == 0
            ? Diagnostic.Data(null, $"too few rows: {frame.Table!.Name} has none")
            : Diagnostic.Data(null, $"too few rows: every row was dropped ({reasons})");

    public static Diagnostic Undefined(Typed value, Frame frame, int row, int count) =>
        Diagnostic.Data(
            value.Span,
            $"{Quote(value.Text)} is undefined (NaN) at {Place(frame, row, count)}",
            "the usual cause is a logarithm or root of a negative number, or 0/0; `where` or `if` can leave such rows out"
        );

    public static Diagnostic Infinite(Typed value, Frame frame, int row, int count) =>
        Diagnostic.Data(
            value.Span,
            $"{Quote(value.Text)} is infinite at {Place(frame, row, count)}",
            "the usual cause is log(0) or a division by zero; `where` or `if` can leave such rows out"
        );

    public static Diagnostic NegativeWeight(Typed weights, Frame frame, int row, int count, double weight) =>
        Diagnostic.Data(
            weights.Span,
            $"the weight is negative ({Number(weight)}) at {Place(frame, row, count)}",
            "a weight is 1/variance, so it must be positive, or 0 to drop the row"
        );

    public static Diagnostic OneLevel(Typed factor, string level) =>
        Diagnostic.Data(
            factor.Span,
            $"{Quote(factor.Text)} has only one level, {Quote(level)}, in the rows used",
            "a factor needs two; remove it from the formula"
        );

    public static Diagnostic UnseenLevel(Typed factor, Frame frame, int row, string level, string[] levels) =>
        Diagnostic.Data(
            factor.Span,
            $"{Place(frame, row, 1)} has the level {Quote(level)} of {Quote(factor.Text)}, which the fit has not seen",
            Suggest(level, levels, "its levels are")
        );

    public static Diagnostic TooManyColumns(double columns, Typed? widest, int levels) =>
        Diagnostic.Data(
            widest?.Span,
            $"the formula expands to {Number(columns)} columns; the limit is {Whole(Limits.ModelColumns)}",
            widest is null
                ? "remove terms"
                : $"{Quote(widest.Text)} is a factor with {Whole(levels)} levels; if it names subjects, it may belong after `within`"
        );

    public static Diagnostic TooLarge(string what, double bytes) =>
        Diagnostic.Data(null, $"{what} would need {Number(Math.Ceiling(bytes / 1e9))} GB of memory, more than this machine can give");

    public static Diagnostic RepeatedTime(ErrorsPlan errors, Frame frame, int first, int second, string time) =>
        Diagnostic.Data(
            errors.Over[0].Span,
            $"{frame.Locate(first)} and {frame.Locate(second)} of {frame.Table!.Name} have the same {Quote(errors.Over[0].Text)}, {time}"
                + string.Concat(
                    errors.Within.Select(key => key.Values(frame) is var group ? $", in {key.Text} {group.Show(group[first])}" : "")
                ),
            errors.Within.Length == 0
                ? "if the rows form several series, name their column after `within`"
                : "each time may occur once in a group"
        );

    public static Diagnostic FractionalTime(Typed time, Frame frame, int row, double step) =>
        Diagnostic.Data(
            time.Span,
            $"{Quote(time.Text)} moves by {Number(step)} at {frame.Locate(row)} of {frame.Table!.Name}, but these errors need whole steps",
            "use `car(1)`, which takes any spacing, or count the steps, as in `over round(t * 12)` for months in decimal years"
        );

    public static Diagnostic OffTheGlobe(ErrorsPlan errors, Frame frame, int row) =>
        Diagnostic.Data(
            errors.Over[0].Span.To(errors.Over[1].Span),
            $"the site at {Place(frame, row, 1)} is not on the globe",
            "`over` takes longitude first, then latitude (from -90 to 90), both in degrees"
        );

    public static Diagnostic GapTooLong(Typed time, Frame frame, int row) =>
        Diagnostic.Data(
            time.Span,
            $"{Quote(time.Text)} jumps by more than {Whole(Limits.TimeGap)} steps at {frame.Locate(row)} of {frame.Table!.Name}",
            "measure time in a larger unit"
        );

    public static Diagnostic OddStep(Typed time, Frame frame, int row, int usual, string unit) =>
        Diagnostic.Warning(
            time.Span,
            $"most rows are {usual} {unit} apart in {Quote(time.Text)}, but the one at {frame.Locate(row)} is out of step, so a lag of the errors is only one of those {unit}",
            "correct that time, count the rows' own steps in another column, or use `car(1)`"
        );

    public static Diagnostic CoarseTime(Typed time, long step) =>
        Diagnostic.Warning(
            time.Span,
            $"every distance in {Quote(time.Text)} is a multiple of {step}, but a lag of the errors is 1",
            $"to make neighbouring rows one lag apart, write `over {time.Text} / {step}`"
        );

    public static Diagnostic SparseDates(Typed time, string ofAll, string ofFitted) =>
        Diagnostic.Warning(
            time.Span,
            $"{Quote(time.Text)} runs in {ofAll}, and so do the errors' lags, but the rows that are not dropped lie in {ofFitted}",
            $"to count in {ofFitted}, leave the other rows out with `where`"
        );

    public static Diagnostic NoWeekends(Typed time) =>
        Diagnostic.Warning(
            time.Span,
            $"{Quote(time.Text)} has no weekends, but counts in calendar days, so Friday to Monday is three lags",
            "to count in working days, sort the file by date and leave out `over`"
        );

    public static Diagnostic OutOfOrder(Typed term, Typed time) =>
        Diagnostic.Warning(
            term.Span,
            $"{Quote(term.Text)} depends on the file's order, which is not the order of {Quote(time.Text)}",
            $"`lag`, `diff` and `row` go by the rows as they stand; sort the file by {Quote(time.Text)}"
        );

    public static Diagnostic NoPairs(TextSpan span) =>
        Diagnostic.Data(
            span,
            "every group has one row, so there is no correlation to estimate",
            "`within` names the column that the correlated rows share"
        );

    private static string Place(Frame frame, int row, int count) =>
        $"{frame.Locate(row)} of {frame.Table!.Name}{(count > 1 ? $" and in {Count(count - 1, "more row")}" : "")}";
}
