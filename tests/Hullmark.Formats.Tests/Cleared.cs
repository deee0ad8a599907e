using Hullmark.Market;
using Hullmark.Results;
using Hullmark.Verification;

namespace Hullmark.Formats.Tests;

/// <summary>Takes a case that was read through the engine and the verifier.</summary>
internal static class Cleared
{
    public static MarketResult Verified(MarketCase market, double? gap = 1e-7)
    {
        MarketResult result = MarketEngine.Clear(market, new MarketOptions { Gap = gap });
        Assert.Empty(Verifier.Verify(market, result).Faults);
        return result;
    }

    /// <summary>The first period's price at each bus.</summary>
    public static Dictionary<string, double> Lmps(this MarketResult result) =>
        result.Pricing.Single(prices => prices.Rule == "lmp").Buses.ToDictionary(bus => bus.Bus, bus => bus.Price[0]);

    public static void AssertLmps(this MarketResult result, params double[] expected) =>
        Assert.Equal(expected, result.Lmps().Values, (price, found) => Math.Abs(price - found) < 1e-6);
}
