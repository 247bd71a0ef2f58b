using GlsLang.Runtime.Catalogues.Functions;
using GlsLang.Runtime.Catalogues.Structures;
using GlsLang.Runtime.Reports.Items;
using GlsLang.Runtime.Values;

namespace GlsLang.Runtime.Catalogues;

/// <summary>The entries of one kind, made when first needed so that a script pays only for what it uses.</summary>
/// <param name="noun">What to call an entry in messages.</param>
/// <param name="kind">The kind of place in a script that looks here.</param>
/// <param name="create">Makes the entries.</param>
internal sealed class Shelf(string noun, Kind kind, Func<Entry[]> create)
{
    public string Noun => noun;

    public Kind Kind => kind;

    public Entry[] Entries => field ??= create();

    public Entry? Find(string name) => Array.Find(Entries, entry => entry.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}

/// <summary>Everything that a script can call by name. The grammar knows none of these.</summary>
internal sealed class Catalogue(Shelf[] shelves)
{
    public static Catalogue Standard { get; } =
        new([
            new("function", Kind.Plain, () =>
                [
                    .. MathFunctions.Entries,
                    .. RowFunctions.Entries,
                    .. Summaries.Entries,
                    .. DateFunctions.Entries,
                    .. TermFunctions.Entries,
                    .. RandomFunctions.Entries,
                    .. ListFunctions.Entries,
                ]
            ),
            new("error structure", Kind.Structure, () =>
                [.. ArmaStructures.Entries, .. GroupStructures.Entries, .. SpatialStructures.Entries, .. KnownStructures.Entries]
            ),
            new("variance function", Kind.Variance, () => VarianceTerms.Entries),
            new("data source", Kind.Source, () => DataSources.Entries),
            new("inference method", Kind.Inference, () => InferenceMethods.Entries),
            new("report item", Kind.ReportItem, () =>
                [
                    .. FitItem.Entries,
                    EfficiencyItem.Entry,
                    IterationsItem.Entry,
                    ExplicitItem.Entry,
                    AnovaItem.Entry,
                    TestItem.Entry,
                    LackOfFitItem.Entry,
                    RobustItem.Entry,
                    MeansItem.Entry,
                    DiagnosticsItem.Entry,
                    .. ResidualsItem.Entries,
                    AcfItem.Entry,
                    SelectionItem.Entry,
                    PredictItem.Entry,
                    PlotsItem.Entry,
                    PerformanceItem.Entry,
                ]
            ),
        ]);

    public IReadOnlyList<Shelf> Shelves => shelves;

    /// <summary>Where to look first for a value of these kinds.</summary>
    public Shelf For(Kind kinds) => Array.FindLast(shelves, shelf => (shelf.Kind & kinds) != 0) ?? shelves[0];
}
