namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>How a rate book reads one column of the policies.</summary>
internal sealed record BookFactor(string Column, bool TakesNumber)
{
    /// <summary>The column holds dates, which are rated as ages.</summary>
    public bool Age { get; init; }

    /// <summary>Numbers that stand for a missing one.</summary>
    public IReadOnlyList<double> MissingCodes { get; init; } = [];

    /// <summary>What a slope takes for a missing number.</summary>
    public double? StandIn { get; init; }

    /// <summary>The level of the policies of a portfolio that lacks the column.</summary>
    public string? Assumed { get; init; }
}

/// <param name="Base">A year's premium where every relativity is 1.</param>
/// <param name="Tax">Null if the book does not say.</param>
internal sealed record BookPeril(string Name, double Base, double? Tax);

/// <summary>A cell that is referred or declined.</summary>
/// <param name="Peril">Empty: whatever covers the policy holds.</param>
/// <param name="Sides">Each with one row.</param>
internal sealed record BookMark(bool Declines, string Peril, BookSide[] Sides, string Reason);

/// <summary>
/// Rating tables. A year's premium before tax is max(minimum, Σ base × Π relativities × coefficient + fee).
/// </summary>
internal sealed record RateBook(BookPeril[] Perils, BookFactor[] Factors, RateTable[] Tables, BookMark[] Marks)
{
    /// <summary>Null if the book does not say.</summary>
    public double? StatedFee { get; init; }

    /// <summary>Null if the book does not say.</summary>
    public double? StatedMinimum { get; init; }

    public double Fee => StatedFee ?? 0;

    public double Minimum => StatedMinimum ?? 0;

    public Coefficient? Coefficient { get; init; }

    /// <summary>Who holds each peril. Empty: every policy holds them all.</summary>
    public IReadOnlyList<TariffCover> Covers { get; init; } = [];

    /// <summary>One base rate prices the whole policy, whatever its perils.</summary>
    public bool IsOfWholePolicy { get; init; }

    public IEnumerable<BookSide> Sides =>
        Tables.SelectMany(table => table.Sides).Concat(Marks.SelectMany(mark => mark.Sides));

    /// <summary>By peril.</summary>
    public double[] BaseRates() => Array.ConvertAll(Perils, peril => peril.Base);

    public BookFactor? FactorOf(string column) => Array.Find(Factors, factor => Level.SameName(factor.Column, column));

    /// <summary>The book whose every premium is this one's times a scale.</summary>
    public RateBook Times(double scale) =>
        this with
        {
            Perils = [.. Perils.Select(peril => peril with { Base = scale * peril.Base })],
            StatedFee = scale * StatedFee,
            StatedMinimum = scale * StatedMinimum,
        };

    public int PlaceOf(string peril) => Array.FindIndex(Perils, own => Level.SameName(own.Name, peril));
}
