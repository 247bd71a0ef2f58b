using GlsLang.Core.Covariance;
using GlsLang.Core.Fitting;
using GlsLang.Core.Numerics;
using GlsLang.Runtime.Catalogues;
using GlsLang.Runtime.Execution;
using GlsLang.Runtime.Values;

namespace GlsLang.Runtime.Reports.Items;

/// <summary>`wls`, `gls` and `ols`: a fit's coefficients, summary and covariance parameters.</summary>
internal sealed record FitItem(string Name) : ReportItem
{
    private const double Level = 0.95;

    public static Entry[] Entries =>
    [
        Entry.Of(Kind.ReportItem, "wls", "The efficient fit under everything declared", [], _ => new FitItem("wls")),
        Entry.Of(Kind.ReportItem, "gls", "Another name for `wls`", [], _ => new FitItem("gls")),
        Entry.Of(Kind.ReportItem, "ols", "The fit that ignores weights and covariance, with its true standard errors", [], _ => new FitItem("ols")),
    ];

    public override void AddTo(ModelResult result, FittedModel model)
    {
        var fit = Name == "ols" ? model.Ols : model.Efficient;
        result.Add(Coefficients(fit, model));
        result.Add(Summary(fit, model));
        if (Name != "ols")
        {
            result.Add(Parameters(fit));
        }
    }

    private ReportTable Coefficients(Fit fit, FittedModel model)
    {
        double[] estimates = fit.Solution.Coefficients, errors = fit.ByColumn(fit.StandardError);
        double critical = Distributions.CriticalT(Level, fit.ResidualDf);
        double T(int index) => fit.IsPerfect ? double.NaN : estimates[index] / fit.StandardError(index);
        ReportColumn Measured(string name, Func<int, double> value) => new(name, Style.Number, fit.ByColumn(value)) { Precision = fit.IsPerfect ? null : errors };
        ReportColumn[] columns =
        [
            ReportColumn.Text("term", fit.Design.Names),
            Measured("estimate", index => estimates[index]),
            Measured("se", fit.StandardError),
            ReportColumn.Of("t", Style.Statistic, fit.ByColumn(T)),
            ReportColumn.Of("df", Style.Count, fit.ByColumn(_ => fit.ResidualDf)),
            ReportColumn.Of("p", Style.PValue, fit.ByColumn(index => Distributions.TwoSidedT(T(index), fit.ResidualDf))),
            Measured("lower", index => estimates[index] - critical * fit.StandardError(index)),
            Measured("upper", index => estimates[index] + critical * fit.StandardError(index)),
        ];
        if (Name == "ols")
        {
            double[]? modelled = model.Plan.DeclaresCovariance ? OlsUnderModel.StandardErrors(fit, model.Efficient) : null;
            columns = [.. columns, Measured("se_model", index => modelled?[index] ?? fit.StandardError(index))];
        }
        return new($"{Name}.coefficients", columns);
    }

    private ReportTable Summary(Fit fit, FittedModel model)
    {
        double f = fit.IsPerfect || fit.ModelDf == 0 ? double.NaN : fit.ExplainedSquares / fit.ModelDf / fit.Scale;
        return new(
            $"{Name}.fit",
            ReportColumn.Of("n", Style.Count, fit.Rows),
            ReportColumn.Of("dropped", Style.Count, model.Frame.RowCount - fit.Rows),
            ReportColumn.Of("df_residual", Style.Count, fit.ResidualDf),
            ReportColumn.Of("sigma", Style.Number, fit.Sigma),
            ReportColumn.Of("loglik", Style.Likelihood, fit.LogLikelihood),
            ReportColumn.Of("aic", Style.Likelihood, fit.Aic),
            ReportColumn.Of("bic", Style.Likelihood, fit.Bic),
            Share("r2", fit.RSquared),
            Share("adj_r2", fit.AdjustedRSquared),
            ReportColumn.Of("f", Style.Statistic, f),
            ReportColumn.Of("f_p", Style.PValue, Distributions.UpperF(f, fit.ModelDf, fit.ResidualDf)),
            ReportColumn.Text("method", fit.Method),
            ReportColumn.Of("converged", Style.Flag, fit.Converged ? 1 : 0));
    }

    // Enough decimals to tell 0.99997 from 1.
    private static ReportColumn Share(string name, double value) => new(name, Style.Number, [value]) { Precision = [Math.Clamp(100 * (1 - value), 1e-5, 0.1)] };

    private ReportTable Parameters(Fit fit)
    {
        var parameters = ParameterIntervals.Of(fit, Level);
        double[] widths = [.. parameters.Select(parameter => Math.Min(parameter.Upper - parameter.Lower, Math.Max(Math.Abs(parameter.Estimate), 0.1)))];
        ReportColumn Of(string name, Func<ParameterEstimate, double> value) => new(name, Style.Number, [.. parameters.Select(value)]) { Precision = widths };
        return new(
            $"{Name}.parameters",
            ReportColumn.Text("name", parameters.Select(parameter => parameter.Name)),
            Of("estimate", parameter => parameter.Estimate),
            Of("lower", parameter => parameter.Lower),
            Of("upper", parameter => parameter.Upper));
    }
}
