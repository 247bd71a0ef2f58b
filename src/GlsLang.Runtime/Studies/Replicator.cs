using GlsLang.Core.Numerics;
using GlsLang.Runtime.Diagnostics;
using GlsLang.Runtime.Execution;
using GlsLang.Runtime.Plans;
using GlsLang.Runtime.Reports;
using GlsLang.Runtime.Reports.Items;

namespace GlsLang.Runtime.Studies;

/// <summary>Runs a block of a case's replicates, and keeps only their tallies.</summary>
internal static class Replicator
{
    public static List<ModelResult> Run(StudyCase study, int first, int count)
    {
        var results = study.Steps.OfType<ModelStep>().Select(step => Interpreter.Start(step.Model, study)).ToList();
        foreach (var (result, step) in results.Zip(study.Steps.OfType<ModelStep>()))
        {
            result.Tally = new(count) { Estimators = [.. step.Model.Items.OfType<FitItem>().Select(item => item.Name)] };
        }
        var start = study.Frame();
        for (int replicate = first; replicate < first + count; replicate++)
        {
            Work.ThrowIfCancelled();
            var frame = start.Fork(RandomStream.Derive(study.Seed, (ulong)replicate + 1));
            Diagnostic? failure = null;
            int model = 0;
            foreach (var step in study.Steps)
            {
                if (step is ModelStep { Model: var plan })
                {
                    Fit(plan, frame, failure, results[model++]);
                }
                else
                {
                    failure ??= Interpreter.Attempt(step.Span, () => frame = Interpreter.Apply(step, frame));
                }
            }
        }
        return results;
    }

    private static void Fit(ModelPlan plan, Frame frame, Diagnostic? earlier, ModelResult result)
    {
        var tally = result.Tally!;
        List<Diagnostic> incidents = [];
        FittedModel? model = null;
        var failure = earlier ?? Interpreter.Attempt(plan.Span, () => model = new(plan, frame, incidents.Add) { IsReplicate = true });
        if (failure is not null)
        {
            tally.Note(failure);
            return;
        }
        if (result.Facts.Count == 0)
        {
            Interpreter.Attempt(null, () => result.Facts.AddRange([.. ModelFacts.Of(model!)]));
        }
        // One estimator's failure leaves the other's count alone.
        foreach (string estimator in tally.Estimators)
        {
            if (Interpreter.Attempt(plan.Span, () => Score(model!, estimator, tally)) is { } error)
            {
                incidents.Add(error);
            }
        }
        foreach (var incident in incidents.Count < 2 ? incidents : incidents.DistinctBy(incident => Wording.Pattern(incident.Message)))
        {
            tally.Note(incident);
        }
    }

    private static void Score(FittedModel model, string estimator, Tally tally)
    {
        string[] names = model.Data.Design.Names;
        var targets = model
            .Plan.Items.OfType<PerformanceItem>()
            .SelectMany(item => item.Targets(names))
            .DistinctBy(target => target.Column)
            .Select(target => (target.Column, Score: tally.ScoreOf(estimator, names[target.Column], target.Truth)))
            .ToList();
        if (!(estimator == "ols" ? model.Ols : model.Efficient).Converged)
        {
            throw Diagnostic.Data(model.CovarianceSpan, "the fit did not converge").ToException();
        }
        var intervals = (estimator == "ols" ? model.OlsInferrer : model.Inferrer).Coefficients();
        var usable = targets.FindAll(target =>
            double.IsFinite(intervals[target.Column].Estimate)
            && !double.IsNaN(intervals[target.Column].Upper - intervals[target.Column].Lower)
        );
        usable.ForEach(target => target.Score.Add(intervals[target.Column]));
        if (usable.Count < targets.Count)
        {
            throw Diagnostic
                .Data(model.Plan.Span, $"{Wording.List(targets.Except(usable).Select(target => target.Score.Term))} had no interval")
                .ToException();
        }
    }
}
