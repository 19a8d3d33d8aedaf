namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>From the tables in force to the new ones.</summary>
/// <param name="Move">The share of the way from current to indicated. Default: all of it.</param>
/// <param name="Change">On the current premium. Default: the base rates meet the technical premium.</param>
internal sealed record RateBookSettings(
    double? Move,
    IReadOnlyList<RateSelection> Selections,
    double? RoundRelativities,
    double? RoundBase,
    double? Change
)
{
    public static void CheckMove(double? move) =>
        Require.That(
            move is null or (>= 0 and <= 1),
            "move",
            $"must be from 0 (the current relativities) to 1 (the indicated ones), not {move}"
        );

    /// <exception cref="InputException">A setting is out of range.</exception>
    public void Check()
    {
        CheckMove(Move);
        InputException.Each("selections", Selections, selection => selection.Checked());
        Require.Share(RoundRelativities ?? 1, "round.relativities");
        Require.Positive(RoundBase ?? 1, "round.base");
        PlausibleRates.CheckChange(Change ?? 0, "change");
    }
}
