namespace Ratewright.Tariff.Engine;

/// <summary>A year, quarter or month of experience.</summary>
/// <param name="Middle">In years: 2023.5 for the whole of 2023.</param>
/// <param name="CutShort">The valuation date falls before the end of its cover.</param>
internal sealed record CalendarPeriod(int Number, string Label, double Middle, bool CutShort)
{
    /// <summary>Whether a setting means this period: by its number, or by its label whatever the punctuation.</summary>
    public bool IsNamed(string name) => name.Trim() == $"{Number}" || Level.Equality.Equals(Bare(name), Bare(Label));

    private static string Bare(string name) => string.Concat(name.Where(char.IsLetterOrDigit));
}

/// <summary>One period's experience.</summary>
/// <param name="Exposure">Years on risk; null where the policies' rows have no periods.</param>
/// <param name="Premium">As charged; null if there is none, or it cannot be told by period.</param>
/// <param name="Entries">The claims with a cost: each entry is one claim, or the total of several.</param>
internal sealed record PeriodExperience(
    CalendarPeriod Period,
    double? Exposure,
    double? Premium,
    (double Amount, int Count)[] Entries
)
{
    public double Claims { get; } = Entries.Sum(entry => (double)entry.Count);

    public double Cost { get; } = Entries.Sum(entry => entry.Amount);
}

/// <summary>A portfolio by period, in order.</summary>
/// <param name="Premium">As charged, in all; null if the policies name none.</param>
internal sealed record History(IReadOnlyList<PeriodExperience> Periods, double? Premium)
{
    /// <summary>False for the one period, numbered 0, of a portfolio that names none.</summary>
    public bool IsDated => Periods is not [{ Period.Number: 0 }];

    /// <param name="premiums">By row of <paramref name="data"/>.</param>
    /// <param name="claims">All perils' entries.</param>
    /// <param name="claimPeriods">By entry.</param>
    public static History Of(
        IReadOnlyList<CalendarPeriod> calendar,
        RatingData data,
        double[]? premiums,
        ClaimCosts claims,
        int[] claimPeriods
    )
    {
        // Rows without periods can be told by period only if there is just one.
        bool rowsArePlaced = data.Rows > 0 && (data.Periods is not null || calendar.Count == 1);
        Dictionary<int, double>? ByPeriod(double[]? byRow) =>
            byRow is null || !rowsArePlaced
                ? null
                : Enumerable
                    .Range(0, data.Rows)
                    .AggregateBy(
                        row => data.Periods?[row] ?? calendar[0].Number,
                        0.0,
                        (sum, row) => sum + Known(byRow[row])
                    )
                    .ToDictionary();

        var exposures = ByPeriod(data.Exposure);
        var charged = ByPeriod(premiums);
        var entries = Enumerable
            .Range(0, claimPeriods.Length)
            .ToLookup(entry => claimPeriods[entry], entry => (claims.Amounts[entry], claims.Counts[entry]));
        PeriodExperience Experience(CalendarPeriod period) =>
            new(
                period,
                exposures?.GetValueOrDefault(period.Number),
                charged?.GetValueOrDefault(period.Number),
                [.. entries[period.Number]]
            );

        return new History([.. calendar.Select(Experience)], premiums?.Sum(Known));
    }

    /// <exception cref="InputException">The portfolio has no such period.</exception>
    public int PlaceOf(string name, string field)
    {
        Require.That(IsDated, field, "needs a portfolio with periods or dates of loss");
        foreach (var (place, experience) in Periods.Index())
        {
            if (experience.Period.IsNamed(name))
                return place;
        }

        throw new InputException(field, $"the portfolio has no period '{name}'; it has {Labels()}");
    }

    /// <summary>The periods' labels, for a message.</summary>
    public string Labels() =>
        Periods.Count <= 6
            ? string.Join(", ", Periods.Select(experience => experience.Period.Label))
            : $"{Periods[0].Period.Label} to {Periods[^1].Period.Label}";

    private static double Known(double amount) => double.IsNaN(amount) ? 0 : amount;
}
