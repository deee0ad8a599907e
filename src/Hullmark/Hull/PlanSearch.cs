using Hullmark.Model;
using Hullmark.Network;
using Hullmark.Resources;
using Hullmark.Solver;

namespace Hullmark.Hull;

internal enum SearchEnd
{
    Converged,

    /// <summary>The bound passed the cutoff, or prices grew without end.</summary>
    CutOff,

    /// <summary>The rounds ran out, or the master could not be solved.</summary>
    Unsettled,
}

/// <summary>
/// Maximises the Lagrangian dual by column generation, with prices kept in a box around the best so far. Most rounds ask only the
/// resources that have lately changed their plans; bounds come only from rounds that ask them all.
/// </summary>
internal sealed class PlanSearch
{
    private const double EndlessGrowth = 1e7;
    private static readonly int IdleRounds = (int)Tune.Get("PIDLE", 6);
    private static readonly int AwakeRounds = (int)Tune.Get("AWAKE", 6);
    private static readonly int FullEvery = (int)Tune.Get("FULL", 4);
    private static readonly double Good = Tune.Get("GOOD", 0.3), Bad = Tune.Get("BAD", 0.7), Keep = Tune.Get("KEEP", 1), Grow = Tune.Get("GROW", 2);

    private readonly MarketSystem system;
    private readonly Budget budget;
    private readonly Lagrangian dual;
    private readonly PlanMaster master;
    private readonly int[] lastChange;
    private readonly double[] gains;
    private readonly List<int> awake = [];
    private readonly List<int> asleep = [];
    private readonly double scalePerMwh;
    private double centreValue;
    private bool isCentreSure = true;
    private bool sleepersMatter = true;

    public PlanSearch(MarketSystem system, short[][] modes, WarmStart? start, Budget budget)
    {
        (this.system, this.budget, Modes, dual) = (system, budget, [.. modes], new Lagrangian(system));
        Prices = start?.Prices ?? FirstPrices.Find(system, dual, modes, budget);
        LowerBound = centreValue = dual.Evaluate(Prices, modes);
        (lastChange, gains, scalePerMwh) = (new int[modes.Length], new double[modes.Length], FirstPrices.Scale(system, Prices));
        Array.Fill(lastChange, -AwakeRounds);
        master = new PlanMaster(system, [.. dual.Responses.Select((response, index) => start?.Plans?[index] is { } plan && Mode.Allows(modes[index], plan.Modes) ? plan : response)]);
        for (int index = 0; index < modes.Length && start?.Plans is not null && double.IsFinite(LowerBound); index++)
        {
            master.Plans[index].Add(dual.Responses[index], dual.Field.Load(system.Resources[index], system.Workspace(0)), 1e-9);
        }

        master.Rows.Add(start?.Limits ?? [], 0);
        master.Rows.Restart(Prices, (start is null ? Tune.Get("BOX", 0.05) : Tune.Get("DBOX", 0.02)) * scalePerMwh);
    }

    public short[][] Modes { get; }

    /// <summary>The dual function at <see cref="Prices"/>, within the present modes.</summary>
    public double LowerBound { get; private set; }

    public Multipliers Prices { get; private set; }

    /// <summary>The cost of the last mix, with any breach at the box's prices.</summary>
    public double Objective => master.Objective;

    /// <summary>Whether the last mix meets every constraint.</summary>
    public bool IsFeasible { get; private set; }

    public int Rounds { get; private set; }

    /// <summary>The effort so far, counted from the sizes of what was solved so that it is the same on every run. One is about a microsecond.</summary>
    public double Work { get; set; }

    /// <summary>Whether many resources need a solver to respond, which makes rounds dear.</summary>
    public bool IsDear => system.Resources.Count(resource => resource is Resources.Thermal.ThermalModel { NeededSolver: true }) > 2;

    public bool HasArbitraryPrice => master.HasArbitraryPrice;

    public Limit[] Limits => master.Rows.Limits;

    public PlanParts[] Plans => master.Plans;

    /// <summary>Goes on until the bounds agree within a relative tolerance. Unless it is to prove that, it takes the sleeping resources' word.</summary>
    public SearchEnd Converge(double tolerance, int mostRounds, double cutoff = double.PositiveInfinity, bool proves = true, Action<double, double?>? report = null)
    {
        (double earlierGap, double earlierObjective, bool isGrowing) = (double.PositiveInfinity, double.NegativeInfinity, false);
        for (int round = 0; ; round++, Rounds++)
        {
            budget.ThrowIfSpent();
            IsFeasible = false;
            if (LowerBound >= cutoff || !master.Solve(scalePerMwh))
            {
                return LowerBound >= cutoff ? SearchEnd.CutOff : SearchEnd.Unsettled;
            }

            Work += master.Work + (0.05 * (system.Limits.ElementCount + system.Limits.Outages.Length) * system.Periods);
            Multipliers prices = master.Rows.Prices();
            double objective = master.Objective, slack = tolerance * Math.Max(1, Math.Abs(objective));
            dual.Field.Set(prices);
            List<Limit> broken = master.BrokenLimits();
            bool isOpen = master.Operator.AddPriced(dual.Field, prices, master.Rows), isFeasible = !isOpen && broken.Count == 0 && !master.BreaksRows;
            IsFeasible = broken.Count == 0 && !master.BreaksRows;
            SortByWakefulness();
            double value = objective - Ask(awake);
            if (isOpen || value >= cutoff || (proves && isFeasible && value >= objective - slack) || (round + 1) % FullEvery == 0 || (sleepersMatter && master.BreaksRows) || asleep.Count < awake.Count / 2)
            {
                double missed = Ask(asleep);
                sleepersMatter = missed > Tune.Get("MISS", 0.05) * (objective - value);
                awake.AddRange(asleep);
                value = dual.Value(prices);
                (Prices, LowerBound) = value > LowerBound || (isFeasible && value >= objective - slack) ? (prices, value) : (Prices, LowerBound);
                report?.Invoke(LowerBound, isFeasible ? objective : null);

                // A centre chosen without the sleepers may have been overrated by as much.
                centreValue -= isCentreSure ? 0 : missed;
                if (centreValue < LowerBound && value < LowerBound)
                {
                    master.Rows.CentreOn(Prices);
                    (centreValue, isCentreSure) = (LowerBound, true);
                }
            }

            if (Tune.Log >= 2) Tune.Say(2, $"round {Rounds} obj {objective:F4} L {value:F4} best {centreValue:F4} gap {(objective - centreValue) / Math.Abs(objective):E1} box {master.BreaksRows} asked {awake.Count} {master.Size}");
            if (isFeasible && value >= objective - slack)
            {
                return LowerBound >= cutoff ? SearchEnd.CutOff : SearchEnd.Converged;
            }

            if (round >= mostRounds)
            {
                return SearchEnd.Unsettled;
            }

            // Where each round gains little, what remains is a long tail that blocks close faster.
            if (round % 8 == 7 && !(isOpen || broken.Count > 0))
            {
                if (objective - centreValue > Tune.Get("STALL", 0.4) * earlierGap && round > (master.Rows.All.Exists(row => row.Factors is not null && row.Price > 0) ? 8 : 64) && (isFeasible || !isGrowing))
                {
                    return SearchEnd.Unsettled;
                }

                (earlierGap, isGrowing) = (objective - centreValue, false);
            }

            isGrowing |= master.BreaksRows && value - centreValue > Good * (objective - centreValue) && value > earlierObjective;
            earlierObjective = round % 8 == 7 ? objective : earlierObjective;
            if (!MoveBox(value, objective, slack))
            {
                return SearchEnd.CutOff;
            }

            master.Rows.Add(broken, Tune.Get("LBOX", 0.1) * scalePerMwh);
            AddResponses(slack);
        }
    }

    /// <summary>Goes over to other modes, from prices that suited some like them. False, with nothing changed, if a resource then has no plan.</summary>
    public bool Restrict(short[][] modes, UnitCount[] counts, Multipliers near, double nearBound)
    {
        List<int> changed = [];
        for (int index = 0; index < modes.Length; index++)
        {
            if (modes[index] != Modes[index] && !modes[index].AsSpan().SequenceEqual(Modes[index]))
            {
                changed.Add(index);
            }
        }

        dual.Field.Set(near);
        dual.Respond(modes, changed);
        if (changed.Exists(index => double.IsInfinity(dual.NetCosts[index])))
        {
            return false;
        }

        foreach (int index in changed)
        {
            (Modes[index], lastChange[index]) = (modes[index], Rounds);
            master.Plans[index].Restrict(modes[index], dual.Responses[index]);
        }

        (Prices, LowerBound, centreValue, sleepersMatter) = (near, nearBound, nearBound, false);
        master.Rows.SetCounts(counts);
        master.Rows.Restart(near, Tune.Get("RBOX", 0.02) * scalePerMwh);
        return true;
    }

    public HullSolution Solution() => HullSolution.Of(system, Prices, LowerBound, Array.ConvertAll(master.Plans, plans => plans.Mix()), master.Operator.Read(), master.Rows.Limits);

    private void SortByWakefulness()
    {
        awake.Clear();
        asleep.Clear();
        for (int index = 0; index < Modes.Length; index++)
        {
            (master.Plans[index].Parts.Count > 0 || Rounds - lastChange[index] < AwakeRounds ? awake : asleep).Add(index);
        }
    }

    /// <summary>What these resources would gain over what the master has of them.</summary>
    private double Ask(List<int> resources)
    {
        dual.Respond(Modes, resources);
        double total = 0;
        foreach (int index in resources)
        {
            bool isSettled = master.Plans[index].Parts.Count == 0 && dual.Responses[index].IsSameAs(master.Plans[index].Reference);
            gains[index] = isSettled ? 0 : master.NetCost(index, dual.Field.Load(system.Resources[index], system.Workspace(0))) - dual.NetCosts[index];
            total += gains[index];
            Work += system.Periods * (system.Resources[index].NeededSolver ? 40 : 0.25);
        }

        return total;
    }

    private void AddResponses(double slack)
    {
        double negligible = slack / (2 * Math.Max(1, awake.Count));
        system.Workers.For(
            awake.Count,
            (place, worker) =>
            {
                int index = awake[place];
                if (gains[index] > negligible && master.Plans[index].Add(dual.Responses[index], dual.Field.Load(system.Resources[index], system.Workspace(worker)), negligible / system.Periods))
                {
                    lastChange[index] = Rounds;
                }
            },
            batch: 64);
    }

    /// <summary>Centres the box on better prices, widens it where it held them back after a good step, and narrows it after a bad one. False if it has grown without end.</summary>
    private bool MoveBox(double value, double objective, double slack)
    {
        double hoped = objective - centreValue, gained = value - centreValue;
        bool improves = gained > 0 || value >= objective - slack, isGood = gained >= (Good * hoped) - slack, isBad = !isGood && gained < -hoped;
        bool isFinite = true;
        foreach (PriceRow row in master.Rows.All)
        {
            double unit = scalePerMwh * system.Hours[row.Period];
            row.Centre = improves ? row.Price : row.Centre;
            row.Width = Math.Max(1e-4 * unit, row.Width * (isBad ? Bad : row.BreachMw > 0 ? (isGood ? Grow : 1) : improves ? Keep : 1));
            isFinite &= row.Width < EndlessGrowth * unit;
        }

        (centreValue, isCentreSure) = improves ? (value, awake.Count == Modes.Length) : (centreValue, isCentreSure);
        if (gained > slack)
        {
            Array.ForEach(master.Plans, plans => plans.Tidy(IdleRounds));
        }

        return isFinite;
    }
}
