namespace Hullmark.Resources;

/// <summary>What one resource is paid for one MW over each whole period, so already times the period's hours.</summary>
internal sealed class ResourcePrices(int periods, int mostOffers)
{
    public double[] Energy { get; } = new double[periods];

    /// <summary>By reserve offer, then period.</summary>
    public double[] Reserve { get; } = new double[periods * mostOffers];

    /// <summary>For being on, by period; null for nothing. Only a search's branches pay it.</summary>
    public double[]? Commitment { get; set; }

    public double Revenue(Plan plan) => Revenue(plan, 0, periods);

    public double Revenue(Plan plan, int from, int to)
    {
        double revenue = 0;
        for (int period = from; period < to; period++)
        {
            revenue += Energy[period] * plan.PowerMw[period];
        }

        if (Commitment is { } paid)
        {
            for (int period = from; period < to; period++)
            {
                revenue += plan.Modes[period] == Mode.Off ? 0 : paid[period];
            }
        }

        for (int first = 0; first < plan.ReserveMw.Length; first += periods)
        {
            for (int cell = first + from; cell < first + to; cell++)
            {
                revenue += Reserve[cell] * plan.ReserveMw[cell];
            }
        }

        return revenue;
    }

    /// <summary>Cost less revenue: minus the profit.</summary>
    public double NetCost(Plan plan) => plan.Cost - Revenue(plan);
}

/// <summary>One thread's buffers, so that best responses allocate nothing.</summary>
internal sealed class Workspace
{
    public Workspace(int periods, int mostOffers)
    {
        Prices = new ResourcePrices(periods, mostOffers);
        Periods = new PeriodProblems(Prices);
        Recursion = new Thermal.BestRuns(Periods, periods);
    }

    public ResourcePrices Prices { get; }

    public PeriodProblems Periods { get; }

    public Thermal.BestRuns Recursion { get; }
}
