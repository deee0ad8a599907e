using Hullmark.Solver;

namespace Hullmark.Tests.Simulation;

public sealed class RollingModelTests
{
    [Fact]
    public void A_model_that_rolls_on_remembers_only_its_window()
    {
        using var lp = new LinearModel();
        Queue<(int Column, int Row)> window = [];
        for (int step = 1; step <= 200; step++)
        {
            lp.ForgetOldest();
            int column = lp.AddColumn(cost: step, 0, 1000);
            window.Enqueue((column, lp.AddRow(step, double.PositiveInfinity, Linear.Of(column))));
            if (window.Count > 3 && window.Dequeue() is var passed)
            {
                lp.RemoveColumn(passed.Column);
                lp.RemoveRow(passed.Row);
            }

            Assert.Equal(SolveStatus.Optimal, lp.Solve());
            Expect.Near(Enumerable.Range(1, step).TakeLast(3).Sum(each => each * each), lp.Objective);
            Expect.Near([step, step], [lp.Value(column), lp.Dual(window.Last().Row)]);
            Assert.InRange(lp.Remembered, 2, 8);
        }
    }
}
