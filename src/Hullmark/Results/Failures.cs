namespace Hullmark.Results;

/// <summary>No schedule meets the hard constraints. The message names the first period, and what is short by how much.</summary>
public sealed class InfeasibleMarketException(string message) : Exception(message);

/// <summary>The time limit came before there was any result to give.</summary>
public sealed class LimitReachedException(string message) : Exception(message);
