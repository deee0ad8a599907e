using Hullmark.Solver;

namespace Hullmark.Resources;

/// <summary>A best response from the resource's own rows, for what no recursion covers. The LP is kept warm, and a MIP is solved only if it is not whole.</summary>
internal sealed class SolverResponse(ResourceModel resource) : IDisposable
{
    private static readonly SolveSettings Relaxed = new() { Presolve = false };
    private static readonly SolveSettings Whole = new() { Light = true, Presolve = false };

    private PricedBlock? relaxed;

    public bool Solve(ResourcePrices prices, short[] modes, Plan plan)
    {
        if (relaxed is null || !modes.AsSpan().SequenceEqual(relaxed.Block.Shape.Modes))
        {
            relaxed?.Dispose();
            relaxed = new PricedBlock(resource, new BlockShape([.. modes]) { Relaxed = true });
        }

        if (!relaxed.Solve(prices, Relaxed))
        {
            return false;
        }

        using PricedBlock? whole = resource.IsWhole(relaxed.Block) ? null : new PricedBlock(resource, new BlockShape(modes));
        if (whole is not null && !whole.Solve(prices, Whole))
        {
            return false;
        }

        plan.CopyFrom(resource.Read((whole ?? relaxed).Block));
        return true;
    }

    public void Dispose() => relaxed?.Dispose();

    private sealed class PricedBlock : IDisposable
    {
        private readonly LinearModel model = new();
        private readonly double[] offerCosts;

        public PricedBlock(ResourceModel resource, BlockShape shape)
        {
            Block = resource.AddRows(model, shape);
            offerCosts = [.. Enumerable.Range(0, model.ColumnCount).Select(model.Cost)];
        }

        public Block Block { get; }

        public bool Solve(ResourcePrices prices, SolveSettings settings)
        {
            for (int column = 0; column < offerCosts.Length; column++)
            {
                model.SetCost(column, offerCosts[column]);
            }

            Pay(Block.Power, prices.Energy);
            Pay(prices.Commitment is null ? [] : Block.On, prices.Commitment ?? []);
            Pay(Block.Reserve, prices.Reserve);
            while (model.Solve(settings) == SolveStatus.Optimal)
            {
                if (!QuadraticCost.RefineAll(model, Block.RefineQuadratics))
                {
                    return true;
                }
            }

            return false;
        }

        public void Dispose() => model.Dispose();

        private void Pay(Linear[] quantities, double[] prices)
        {
            for (int index = 0; index < quantities.Length; index++)
            {
                model.AddCost(-prices[index], quantities[index] - quantities[index].Constant);
            }
        }
    }
}
