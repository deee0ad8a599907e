using Hullmark;
using Hullmark.Market;

var flexible = new ThermalUnit { Name = "U1", MinimumOutputMw = 10, MaximumOutputMw = 50, Offer = [new() { PricePerMwh = 50 }], StartupCosts = [new() { Cost = 100 }] };
var block = flexible with { Name = "U2", MinimumOutputMw = 50, Offer = [new() { PricePerMwh = 10 }] };
var market = new MarketCase { Horizon = new() { PeriodCount = 1 }, Buses = [new() { Name = "system", LoadMw = 35 }], Units = [flexible, block] };
foreach (var rule in MarketEngine.Clear(market).Pricing)
{
    Console.WriteLine(FormattableString.Invariant($"{rule.Rule} {rule.Buses[0].Price[0]:F2}"));
}
