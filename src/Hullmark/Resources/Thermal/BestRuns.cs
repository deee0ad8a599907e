namespace Hullmark.Resources.Thermal;

/// <summary>A unit's exact best response: the ramp-free bound, its commitment under the real ramps, and only if that falls short, every run that might beat it.</summary>
internal sealed class BestRuns
{
    private const double Tie = 1e-12;

    private readonly UnitPeriods table;
    private readonly RampFreeBound bound;
    private readonly RunRecursion recursion;
    private readonly short[] suggested;

    public BestRuns(PeriodProblems builder, int periods)
    {
        table = new UnitPeriods(builder, periods);
        bound = new RampFreeBound(table, periods);
        recursion = new RunRecursion(table, bound, periods);
        suggested = new short[periods];
    }

    /// <summary>Whether there is a plan, fuel and energy limits aside; null where the recursion would not be exact.</summary>
    public bool? Find(ThermalModel unit, short[] modes, Plan plan)
    {
        table.Build(unit, modes);
        if (unit.Unit.QuadraticCostPerMw2h > 0)
        {
            return FindQuadratic(unit, modes, plan);
        }

        bool isFixed = Mode.AreFixed(modes);
        double least = isFixed ? double.NegativeInfinity : bound.Solve(unit, modes);
        if (double.IsPositiveInfinity(least))
        {
            return false;
        }

        if (!isFixed)
        {
            bound.Trace(unit, suggested);
        }

        // Staying off is right whatever the period problems relaxed.
        short[] first = isFixed ? modes : suggested;
        if (!table.Builder.AreExact && first.AsSpan().ContainsAnyExcept(Mode.Off))
        {
            return null;
        }

        if (recursion.Solve(unit, first, double.PositiveInfinity, plan) is not { } cost)
        {
            return null;
        }

        double tie = Tie * (1 + Math.Abs(least));
        if (isFixed || cost <= least + tie)
        {
            return double.IsFinite(cost);
        }

        return table.Builder.AreExact && recursion.Solve(unit, modes, cost - tie, plan) is { } better ? double.IsFinite(Math.Min(cost, better)) : null;
    }

    /// <summary>Each period by itself, if nothing ties it to another.</summary>
    private bool? FindQuadratic(ThermalModel unit, short[] modes, Plan plan)
    {
        plan.Clear();
        double? before = unit.Unit.InitiallyOn ? unit.Unit.InitialOutputMw : null;
        for (int period = 0; period < modes.Length; period++)
        {
            ref PeriodProblem problem = ref table[table.First[period]];
            if (modes[period] <= 0 || table.First[period + 1] != table.First[period] + 1 || !problem.Sharing.IsEmpty || !table.Builder.AreExact)
            {
                return null;
            }

            double mw = QuadraticCost.Minimiser(table.Builder.Arena[problem.Free], unit.Hours[period] * unit.Unit.QuadraticCostPerMw2h);
            (double upMw, double downMw) = unit.Ramps(period, ThermalModel.Regulates(problem.Mode));
            if (mw > before + upMw || mw < before - downMw || (period == 0 && !unit.Unit.InitiallyOn && mw > unit.StartCeilingMw[0]))
            {
                return null;
            }

            (plan.Modes[period], plan.PowerMw[period], before) = (problem.Mode, mw, mw);
            table.Builder.Award(problem, default, 0, mw, period, plan);
        }

        return true;
    }
}
