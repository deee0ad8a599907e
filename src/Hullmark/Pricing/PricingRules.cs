using Hullmark.Clearing;
using Hullmark.Model;
using Hullmark.Solver;

namespace Hullmark.Pricing;

internal static class PricingRules
{
    /// <summary>Hogan (2016), the dispatchable model: all commitment is continuous, over the whole horizon.</summary>
    public static Multipliers Relaxed(ClearingRun run)
    {
        using var commitment = new CommitmentModel(run.System, CommitmentModel.Shapes(run.System.OpenModes(), relaxed: true), run.KnownHull?.Limits ?? []);
        run.NoteBound(commitment.Model.Solve(new SolveSettings { Budget = run.Budget }) switch
        {
            SolveStatus.Optimal => commitment.Model.Lp.Objective,
            SolveStatus.Infeasible => throw Infeasibility.Explain(run.System, run.Budget),
            _ => throw new OperationCanceledException(run.Budget.Cancellation),
        });
        return commitment.Model.Duals();
    }
}
