using GlsLang.Runtime.Data;
using GlsLang.Runtime.Plans;
using GlsLang.Runtime.Values;

namespace GlsLang.Runtime.Execution;

/// <summary>
/// The rows in play at one point of a script, and the values defined on them.
/// A subset refers to its parent, and copies a column only when that column is asked for.
/// </summary>
internal sealed class Frame
{
    private readonly Dictionary<Slot, object> values = [];
    private readonly Frame? parent;
    private readonly int[]? parentRows;

    private Frame(Table? table, Frame? parent, int[]? parentRows) => (Table, this.parent, this.parentRows) = (table, parent, parentRows);

    /// <summary>For constants, and for statements before the first `data`.</summary>
    public static Frame Empty => new(null, null, null);

    public Table? Table { get; }

    public int RowCount => parentRows?.Length ?? Table?.RowCount ?? 0;

    /// <summary>Rows that a `where` removed because its condition was missing there.</summary>
    public int Undecided { get; private init; }

    public object this[Slot slot]
    {
        get
        {
            lock (values)
            {
                if (!values.TryGetValue(slot, out object? value))
                {
                    values[slot] = value = parentRows is null ? slot.Loaded ?? parent![slot] : Take(parent![slot], parentRows);
                }
                return value;
            }
        }
        set
        {
            lock (values)
            {
                values[slot] = value;
            }
        }
    }

    /// <summary>All rows of a new table. Scalars defined so far stay in reach.</summary>
    public Frame Load(Table table) => new(table, this, null);

    public Frame Subset(int[] rows, int undecided = 0) => new(Table, this, rows) { Undecided = Undecided + undecided };

    /// <summary>The row's index in the data file.</summary>
    public int TableRow(int row) => parentRows is null ? row : parent!.TableRow(parentRows[row]);

    /// <summary>Where the row is in the data file, as in "line 12".</summary>
    public string Locate(int row) => Table!.Locate(TableRow(row));

    private static object Take(object value, int[] rows) => value switch
    {
        Column column => column.Take(rows),
        BasisColumns basis => basis with { Columns = Array.ConvertAll(basis.Columns, values => new Column(Kind.Number, values).Take(rows).Values) },
        _ => value,
    };
}
