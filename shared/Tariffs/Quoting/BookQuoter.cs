using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine;

/// <summary>Prices a book with a quote's own arithmetic, but reads each distinct value of a factor only once.</summary>
public sealed class BookQuoter
{
    private const int PoliciesBetweenChecks = 4096;

    private readonly ResolvedTariff _tariff;
    private readonly PolicyPricer _pricer;
    private readonly Book _book;
    private readonly BookRisks _risks;
    private readonly BookRisks? _modelRisks;
    private readonly (Holding Holding, string? Refusal)[] _choices;
    private readonly BookPrices _prices;

    // The policy in hand: its covers' prices, and the doubts that reading it raises.
    private readonly CoverPrice[] _byPeril;
    private Calculation _doubts = new();
    private Calculation _modelDoubts = new();

    private BookQuoter(Quoter quoter, Book book, Calculation calculation)
    {
        _tariff = quoter.Tariff;
        _pricer = quoter.Pricer;
        _book = book;
        _choices = Choices();
        _risks = new BookRisks(_tariff.Charged.Reader, book.Columns, calculation);
        RequireColumns();
        if (_tariff.SeparateModel is { Reader: var model })
            _modelRisks = new BookRisks(
                model,
                [.. book.Columns.Select(column => ForModel(model, column))],
                calculation
            );

        var covers = _tariff.PricedCovers;
        _byPeril = new CoverPrice[covers.Length];
        BookCoverPrices Unpriced(RatedPeril cover) =>
            new(cover.Name, new double[book.Policies], new double[book.Policies]);
        _prices = new BookPrices(book.Policies) { Covers = [.. covers.Select(Unpriced)] };
    }

    /// <exception cref="InputException">The book is malformed, or lacks its covers or a factor's column.</exception>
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

    private static BookColumn ForModel(RiskReader model, BookColumn column) =>
        column with
        {
            Values = [.. column.Values.Select(value => ModelValues.For(model, value))],
        };

    private (Holding Holding, string? Refusal)[] Choices()
    {
        if (_tariff.Covers.IsEmpty)
        {
            Require.That(_book.Covers is null, "cover_choices", "are refused: this tariff charges every peril to all");
            return [default];
        }

        string sold = string.Join(", ", _tariff.Covers.Names);
        Require.That(_book.Covers is not null, "cover_choices", $"are needed: the tariff has the covers {sold}");
        return [.. _book.Covers.Choices.Select(HoldOrRefuse)];
    }

    private (Holding Holding, string? Refusal) HoldOrRefuse(IReadOnlyList<string> wanted)
    {
        try
        {
            return (_tariff.Hold(wanted), null);
        }
        catch (InputException refusal)
        {
            return (default, refusal.Message);
        }
    }

    private void RequireColumns()
    {
        foreach (int factor in _risks.Absent)
        {
            bool isNeeded = _choices.Any(choice => choice.Refusal is null && choice.Holding.Factors?[factor] != false);
            Require.That(
                !isNeeded,
                "columns",
                $"factor '{_tariff.Charged.Reader.Factors[factor].Column}' has no column"
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PriceOrRefuse(int policy)
    {
        string? refusal;
        try
        {
            refusal = Price(policy);
        }
        catch (InputException fault)
        {
            refusal = fault.Message;
        }

        if (refusal is not null)
            _prices.Refuse(policy, refusal);
        if (_doubts.Warnings.Count == 0)
            return;
        if (refusal is null)
            _prices.Doubt(policy, _doubts.Warnings);
        _doubts = new Calculation();
    }

    /// <returns>Null if the policy has a price. A common refusal is returned, since throwing is slow.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private string? Price(int policy)
    {
        var (holding, noCovers) = _choices[_book.Covers?.Codes?[policy] ?? 0];
        if (noCovers is not null)
            return noCovers;
        if (_risks.Read(policy, holding.Factors, _doubts, out var unread) is not { } risk)
            return unread!.Message;

        double exposure = _book.Exposures?[policy] ?? 1;
        var terms = new QuoteTerms(_book.Coefficients?[policy], exposure, _book.CurrentPremiumOf(policy));
        terms.Check(_tariff.Stated);
        if (_pricer.Underwrite(risk, holding, _doubts) is { } declined)
            return $"values: {declined.Message}";

        var read = new ReadPolicy(risk, ReadForModel(policy, holding), holding.Covers);
        Enter(policy, _pricer.Price(read, terms, steps: null, _byPeril));
        return null;
    }

    private FactorValue[]? ReadForModel(int policy, Holding holding)
    {
        if (_modelRisks is null)
            return null;
        var risk = _modelRisks.Read(policy, holding.ModelFactors, _modelDoubts, out var refusal);
        if (refusal is null)
            _doubts.WarnOfAll(_modelDoubts.Warnings);
        else
            ModelValues.WarnOfRefusal(refusal.Reason, _doubts);
        if (_modelDoubts.Warnings.Count > 0)
            _modelDoubts = new Calculation();
        return risk;
    }

    private void Enter(int policy, Price price)
    {
        _prices.Premiums[policy] = price.Premium;
        _prices.PurePremiums[policy] = price.PurePremium;
        if (price.ExpectedClaims is { } claims)
            (_prices.ExpectedClaims ??= new double[_book.Policies])[policy] = claims;
        for (int cover = 0; cover < _byPeril.Length; cover++)
        {
            _prices.Covers[cover].Premiums[policy] = _byPeril[cover].Premium;
            _prices.Covers[cover].PurePremiums[policy] = _byPeril[cover].PurePremium;
        }
    }
}
