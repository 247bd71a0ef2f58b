using GlsLang.Core;
using GlsLang.Core.Covariance;
using GlsLang.Core.Fitting;
using GlsLang.Core.LeastSquares;
using GlsLang.Parser;
using GlsLang.Runtime.Diagnostics;
using GlsLang.Runtime.Plans;

namespace GlsLang.Runtime.Execution;

/// <summary>One model on one frame. Each fit is made when a report item first asks for it.</summary>
internal sealed class FittedModel(ModelPlan plan, Frame frame, Action<Diagnostic> warn)
{
    public ModelPlan Plan => plan;

    public Frame Frame => frame;

    public ModelData Data { get; } = new(plan, frame, warn);

    /// <summary>The fit under everything declared.</summary>
    public Fit Efficient => field ??= Warned(FitEfficient());

    /// <summary>The fit of the same rows that ignores weights and covariance.</summary>
    public Fit Ols => field ??= Warned(Estimator.FitIndependent(plan.Weights is null ? Basis : new(Data.Design with { RootWeights = null })));

    private Basis Basis => field ??= new(Data.Design);

    private Fit FitEfficient()
    {
        var layout = Data.Arrangement?.Layout;
        if (layout is not null && plan.Errors!.Estimate && layout.GroupCount == layout.RowCount && layout.RowCount > 1)
        {
            throw DataErrors.NoPairs(plan.Errors.Span).ToException();
        }
        var correlation = layout is null ? null : Data.Structure!.Create!(new(layout, plan.Errors!.Estimate));
        return Estimator.Fit(Basis, new CovarianceModel(layout, correlation, []), restricted: plan.Method == "reml");
    }

    private Fit Warned(Fit fit)
    {
        Warn(FitChecks.Warnings(fit.Basis), plan.Span);
        Warn(fit.Warnings, plan.Errors?.Span ?? plan.Span);
        return fit;
    }

    private void Warn(IEnumerable<FitWarning> warnings, TextSpan span)
    {
        foreach (var warning in warnings)
        {
            warn(Diagnostic.Warning(span, warning.Message, warning.Help));
        }
    }
}
