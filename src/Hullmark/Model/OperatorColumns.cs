using Hullmark.Market;
using Hullmark.Network;
using Hullmark.Resources;
using Hullmark.Results;
using Hullmark.Solver;

namespace Hullmark.Model;

/// <summary>The operator's actions as columns of a model. Every softened constraint is one column at its penalty; those at buses enter only when prices call for them.</summary>
internal sealed class OperatorColumns
{
    private const int FewCells = 1000;
    private const int NewPerPeriod = 20;
    private const double PriceNoise = 1e-9;

    private static readonly ActionKind[] AtBuses = [ActionKind.LoadShed, ActionKind.Surplus];

    private readonly MarketModel model;
    private readonly MarketSystem system;
    private readonly List<(Act Act, int Column)> columns = [];
    private readonly Dictionary<Act, int> columnOf = [];

    public OperatorColumns(MarketModel model)
    {
        (this.model, system) = (model, model.System);
        for (int period = 0; period < system.Periods; period++)
        {
            AddShortages(period);
            AddLinks(period);
        }

        if (system.LoadMw.Length <= FewCells)
        {
            AddAll();
        }
    }

    /// <summary>The columns that stand for a penalty.</summary>
    public IEnumerable<int> Penalised => columns.Where(entry => entry.Act.Kind != ActionKind.LinkFlow).Select(entry => entry.Column);

    public void AllowOverload(LimitRow row)
    {
        var act = new Act(ActionKind.Overload, row.Limit.Element, row.Limit.Period, 0);
        if (system.Scarcity.OverloadCost(act.Index, act.Period) is var cost && double.IsFinite(cost))
        {
            model.Lp.AddEntry(row.Row, columnOf.TryGetValue(act, out int column) ? column : Add(act, cost, 0, double.PositiveInfinity), -1);
        }
    }

    public double OverloadMw(Limit limit) => columnOf.TryGetValue(new Act(ActionKind.Overload, limit.Element, limit.Period, 0), out int column) ? model.Lp.Value(column) : 0;

    /// <summary>Whether any was missing.</summary>
    public bool AddAll()
    {
        int before = columns.Count;
        foreach (ActionKind kind in AtBuses)
        {
            for (int period = 0; period < system.Periods; period++)
            {
                for (int bus = 0; bus < system.Grid.BusCount; bus++)
                {
                    AddAtBus(new Act(kind, bus, period, 0));
                }
            }
        }

        return columns.Count > before;
    }

    /// <summary>Adds shed and surplus where the price is furthest past the penalty, and says whether there were any.</summary>
    public bool AddPriced(PriceField field)
    {
        int before = columns.Count;
        List<(double Gain, Act Act)> priced = [];
        foreach (ActionKind kind in AtBuses)
        {
            for (int period = 0; period < system.Periods; period++)
            {
                double cost = system.Scarcity.BusCost(kind, period);
                for (int bus = 0; bus < system.Grid.BusCount && double.IsFinite(cost); bus++)
                {
                    double gain = (kind == ActionKind.LoadShed ? field.At(period, bus) : -field.At(period, bus)) - cost;
                    if (gain > PriceNoise && system.Scarcity.MostMw(kind, period, bus) is > 0 and var mw && !columnOf.ContainsKey(new Act(kind, bus, period, 0)))
                    {
                        priced.Add((gain * mw, new Act(kind, bus, period, 0)));
                    }
                }

                foreach ((_, Act act) in priced.Count == 0 ? [] : priced.OrderByDescending(entry => entry.Gain).Take(NewPerPeriod))
                {
                    AddAtBus(act);
                }

                priced.Clear();
            }
        }

        return columns.Count > before;
    }

    /// <summary>Makes sure that a load shed or surplus has its column. Other actions need none added.</summary>
    public void AddAtBus(Act act)
    {
        act = act with { Mw = 0 };
        if (act.Kind is ActionKind.LoadShed or ActionKind.Surplus && system.Scarcity.BusCost(act.Kind, act.Period) is var cost && double.IsFinite(cost)
            && system.Scarcity.MostMw(act.Kind, act.Period, act.Index) is > 0 and var mw && !columnOf.ContainsKey(act))
        {
            model.AddPower(new Site(act.Index), act.Period, (act.Kind == ActionKind.LoadShed ? 1 : -1) * Linear.Of(Add(act, cost, 0, mw)));
        }
    }

    /// <summary>The last solution's actions that are not zero, in a fixed order.</summary>
    public Act[] Read()
    {
        Dictionary<Act, double> totals = [];
        foreach ((Act act, int column) in columns)
        {
            if (model.Lp.Value(column) is var mw && (act.Kind == ActionKind.LinkFlow ? Math.Abs(mw) : mw) > ResourceModel.NoiseMw)
            {
                totals[act] = totals.GetValueOrDefault(act) + mw;
            }
        }

        return totals.Count == 0 ? [] : [.. totals.Select(total => total.Key with { Mw = total.Value }).OrderBy(act => (act.Kind, act.Period, act.Index))];
    }

    private int Add(Act act, double cost, double lower, double upper)
    {
        int column = columnOf[act] = model.Lp.AddColumn(cost, lower, upper);
        columns.Add((act, column));
        return column;
    }

    private void AddShortages(int period)
    {
        for (int requirement = 0; requirement < system.RequirementCount; requirement++)
        {
            foreach ((double mw, double cost) in system.Scarcity.ShortageSteps(requirement, period))
            {
                int column = Add(new Act(ActionKind.ReserveShortage, requirement, period, 0), cost, 0, mw);
                foreach (int counted in system.Scarcity.ShortageCounts[requirement])
                {
                    model.Lp.AddEntry(model.ReserveRows[(counted * system.Periods) + period], column, 1);
                }
            }
        }
    }

    private void AddLinks(int period)
    {
        for (int index = 0; index < system.Market.DcLinks.Length; index++)
        {
            DcLink link = system.Market.DcLinks[index];
            Linear flow = Linear.Of(Add(new Act(ActionKind.LinkFlow, index, period, 0), 0, link.MinimumFlowMw[period], link.MaximumFlowMw[period]));
            model.AddPower(new Site(system.Grid.BusOf(link.FromBus)), period, -flow);
            model.AddPower(new Site(system.Grid.BusOf(link.ToBus)), period, ((1 - link.LossFraction) * flow) - link.FixedLossMw);
        }
    }
}
