using Hullmark.Market;
using Hullmark.Resources;
using Hullmark.Results;

namespace Hullmark.Model;

/// <summary>An <see cref="OperatorAction"/>, by the number of its bus, element, requirement or link.</summary>
internal readonly record struct Act(ActionKind Kind, int Index, int Period, double Mw);

/// <summary>What the operator may do to make a schedule fit, and what it costs. Costs are for one MW over the whole period.</summary>
internal sealed class Scarcity
{
    private readonly MarketSystem system;
    private readonly MarketCase market;
    private double[]? spillableMw;

    public Scarcity(MarketSystem system)
    {
        (this.system, market) = (system, system.Market);
        List<string> names = [.. market.ReserveRequirements.Select(requirement => requirement.Name)];
        ShortageCounts = [.. market.ReserveRequirements.Select((requirement, index) => (int[])[index, .. requirement.ShortageCountsToward.Distinct().Select(name => names.IndexOf(name))])];
    }

    /// <summary>By requirement: those in which its shortage counts as reserve, itself first.</summary>
    public int[][] ShortageCounts { get; }

    /// <summary>Of shedding load or spilling a surplus; infinite where that is not allowed.</summary>
    public double BusCost(ActionKind kind, int period) => system.Hours[period] * (kind == ActionKind.LoadShed ? market.LoadShedPenaltyPerMwh : market.SurplusPenaltyPerMwh)[period];

    public double MostMw(ActionKind kind, int period, int bus) => kind == ActionKind.LoadShed
        ? Math.Max(0, system.LoadMw[(period * system.Grid.BusCount) + bus])
        : (spillableMw ??= Spillable())[(period * system.Grid.BusCount) + bus];

    public double OverloadCost(int element, int period) => system.Hours[period] * system.Limits.PenaltyPerMwh(element, period);

    public IEnumerable<(double Mw, double Cost)> ShortageSteps(int requirement, int period)
    {
        ReserveRequirement required = market.ReserveRequirements[requirement];
        double fromMw = 0;
        foreach (OfferStep step in required.ShortageSteps)
        {
            double toMw = Math.Min(step.UpToMw[period], required.RequiredMw[period]);
            if (toMw > fromMw)
            {
                yield return (toMw - fromMw, system.Hours[period] * step.PricePerMwh[period]);
                fromMw = toMw;
            }
        }
    }

    public double Cost(IEnumerable<Act> acts) => acts.Sum(act => act.Kind switch
    {
        ActionKind.LoadShed or ActionKind.Surplus => act.Mw * BusCost(act.Kind, act.Period),
        ActionKind.Overload => act.Mw * OverloadCost(act.Index, act.Period),
        ActionKind.ReserveShortage => ShortageCost(act),
        _ => 0,
    });

    /// <summary>What actions put into buses. Links have their fixed loss whether or not they carry anything.</summary>
    public IEnumerable<(int Bus, int Period, double Mw)> Injections(IEnumerable<Act> acts)
    {
        foreach (Act act in acts)
        {
            if (act.Kind is ActionKind.LoadShed or ActionKind.Surplus)
            {
                yield return (act.Index, act.Period, act.Kind == ActionKind.LoadShed ? act.Mw : -act.Mw);
            }
            else if (act.Kind == ActionKind.LinkFlow)
            {
                DcLink link = market.DcLinks[act.Index];
                yield return (system.Grid.BusOf(link.FromBus), act.Period, -act.Mw);
                yield return (system.Grid.BusOf(link.ToBus), act.Period, act.Mw * (1 - link.LossFraction));
            }
        }

        foreach (DcLink link in market.DcLinks)
        {
            for (int period = 0; period < system.Periods; period++)
            {
                yield return (system.Grid.BusOf(link.ToBus), period, -link.FixedLossMw);
            }
        }
    }

    public string Name(ActionKind kind, int index) => kind switch
    {
        ActionKind.LoadShed or ActionKind.Surplus => market.Buses[index].Name,
        ActionKind.Overload => system.Limits.Name(index),
        ActionKind.ReserveShortage => market.ReserveRequirements[index].Name,
        _ => market.DcLinks[index].Name,
    };

    public ImmutableArray<OperatorAction> Named(IEnumerable<Act> acts) => [.. acts.Select(act => new OperatorAction(act.Kind, Name(act.Kind, act.Index), act.Period, act.Mw))];

    public Act Numbered(OperatorAction action)
    {
        int index = action.Kind is ActionKind.LoadShed or ActionKind.Surplus ? system.Grid.BusOf(action.Name) : 0;
        while (Name(action.Kind, index) != action.Name)
        {
            index++;
        }

        return new Act(action.Kind, index, action.Period, action.Mw);
    }

    private double ShortageCost(Act act)
    {
        (double cost, double leftMw) = (0, act.Mw);
        foreach ((double mw, double stepCost) in ShortageSteps(act.Index, act.Period))
        {
            (cost, leftMw) = (cost + (Math.Min(mw, leftMw) * stepCost), Math.Max(0, leftMw - mw));
        }

        return cost;
    }

    private double[] Spillable()
    {
        double[] mw = Array.ConvertAll(system.LoadMw, load => Math.Max(0, -load));
        foreach (ResourceModel resource in system.Resources)
        {
            for (int period = 0; period < system.Periods; period++)
            {
                mw[(period * system.Grid.BusCount) + resource.Site.Bus] += resource.MaximumSupplyMw(period);
            }
        }

        return mw;
    }
}
