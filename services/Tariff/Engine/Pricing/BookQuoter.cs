namespace Ratewright.Tariff.Engine;

/// <summary>Prices a book with a quote's own arithmetic, but reads each distinct value of a factor only once.</summary>
public sealed class BookQuoter
{
    private const int PoliciesBetweenChecks = 4096;

    private readonly Quoter _quoter;
    private readonly Book _book;
    private readonly ReadColumn[] _columns;
    private readonly BookPrices _prices;

    // The policy in hand: its values, and the doubts that reading them raises.
    private readonly FactorValue[] _risk;
    private Calculation _doubts = new();

    private BookQuoter(Quoter quoter, Book book, Calculation calculation)
    {
        _quoter = quoter;
        _book = book;
        _prices = new BookPrices(book.Policies);
        _risk = new FactorValue[quoter.Reader.Length];
        _columns = [.. FactorColumns().Select(found => Read(found.Factor, found.Column, calculation))];
    }

    /// <exception cref="InputException">The book is malformed, or lacks a factor's column.</exception>
    public static BookPrices Quote(Quoter quoter, Book book, Calculation calculation)
    {
        book.Check();
        if (book.Policies == 0)
            return new BookPrices(0);

        var pricing = new BookQuoter(quoter, book, calculation);
        for (int policy = 0; policy < book.Policies; policy++)
        {
            if (policy % PoliciesBetweenChecks == 0)
                calculation.ThrowIfCancelled();
            pricing.PriceOrRefuse(policy);
        }

        return pricing._prices;
    }

    /// <summary>
    /// The columns that factors read, in the book's order, which is the order in which a quote finds faults.
    /// </summary>
    private (int Factor, BookColumn Column)[] FactorColumns()
    {
        var reader = _quoter.Reader;
        var found = _book
            .Columns.Select(column => (Factor: reader.IndexOf(column.Column), Column: column))
            .Where(entry => entry.Factor >= 0)
            .ToArray();
        Require.Distinct(found.Select(entry => entry.Column.Column.Trim()), "columns");
        foreach (var (index, factor) in reader.Factors.Index())
            Require.That(
                found.Any(entry => entry.Factor == index),
                "columns",
                $"factor '{factor.Column}' has no column"
            );
        return found;
    }

    private ReadColumn Read(int factor, BookColumn column, Calculation calculation)
    {
        var readings = new Reading[column.Values.Count];
        for (int code = 0; code < readings.Length; code++)
        {
            calculation.ThrowIfCancelled();
            readings[code] = Read(_quoter.Reader.Factors[factor], column.Values[code]);
        }

        return new ReadColumn(factor, column, readings);
    }

    private Reading Read(FactorReader factor, RiskValue value)
    {
        if (factor.Factor.Location is not null && !factor.Knows(value.Level ?? $"{value.Number}"))
            return new Reading { IsNewPlace = true };

        try
        {
            var read = value.Level is { } level ? factor.Read(level, _doubts) : factor.Read(value.Number, _doubts);
            return new Reading { Value = read, Doubts = TakeDoubts() };
        }
        catch (InputException refusal)
        {
            TakeDoubts();
            return new Reading { Refusal = refusal.Message };
        }
    }

    private void PriceOrRefuse(int policy)
    {
        try
        {
            Price(policy);
        }
        catch (InputException refusal)
        {
            TakeDoubts();
            _prices.Refuse(policy, refusal.Message);
        }
    }

    private void Price(int policy)
    {
        var risk = _risk;
        foreach (var column in _columns)
        {
            ref readonly var reading = ref column.Of(policy);
            if (reading.Refusal is { } reason)
            {
                TakeDoubts();
                _prices.Refuse(policy, reason);
                return;
            }

            // A new place is priced from other columns, so its policy is read whole.
            if (reading.IsNewPlace)
            {
                TakeDoubts();
                risk = _quoter.Reader.Read(ValuesOf(policy), _doubts);
                break;
            }

            risk[column.Factor] = reading.Value;
            foreach (var doubt in reading.Doubts ?? [])
                _doubts.Warn(doubt.Code, doubt.Message);
        }

        double? coefficient = _book.Coefficients?[policy];
        double exposure = _book.Exposures?[policy] ?? 1;
        var price = _quoter.PriceOf(risk, coefficient, exposure, _book.CurrentPremiumOf(policy));
        _prices.Premiums[policy] = price.Premium;
        _prices.PurePremiums[policy] = price.PurePremium;
        if (price.ExpectedClaims is { } claims)
            (_prices.ExpectedClaims ??= new double[_book.Policies])[policy] = claims;
        if (TakeDoubts() is { } doubts)
            _prices.Doubt(policy, doubts);
    }

    private RiskValue[] ValuesOf(int policy) =>
        [.. _book.Columns.Select(column => column.Values[column.CodeOf(policy)])];

    /// <summary>The doubts raised since the last call; null if there are none.</summary>
    private Warning[]? TakeDoubts()
    {
        if (_doubts.Warnings.Count == 0)
            return null;
        Warning[] raised = [.. _doubts.Warnings];
        _doubts = new Calculation();
        return raised;
    }

    /// <summary>What a factor makes of one value.</summary>
    private readonly record struct Reading(FactorValue Value, Warning[]? Doubts, string? Refusal, bool IsNewPlace);

    /// <param name="Readings">By the column's codes.</param>
    private sealed record ReadColumn(int Factor, BookColumn Column, Reading[] Readings)
    {
        public ref readonly Reading Of(int policy) => ref Readings[Column.CodeOf(policy)];
    }
}
