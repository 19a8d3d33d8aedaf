using System.Runtime.CompilerServices;

namespace Ratewright.Tariffs;

/// <summary>A policy, as the tariff's tables read it.</summary>
/// <param name="ModelRisk">As a rate book's model reads it; null if there is none, or it cannot.</param>
/// <param name="Held">By cover; null for a tariff without covers.</param>
internal readonly record struct ReadPolicy(FactorValue[] Risk, FactorValue[]? ModelRisk, bool[]? Held);

/// <summary>A <see cref="Quotation"/> without its explanation.</summary>
internal readonly record struct Price(double Premium, double PurePremium, double? ExpectedClaims);

/// <summary>The arithmetic of a price, which a single quote and a batch share to the last bit.</summary>
internal sealed class PolicyPricer(ResolvedTariff tariff)
{
    private const int MostPerilsOnStack = 32;

    private readonly RatedPeril[] _perils = tariff.Charged.Perils;
    private readonly int _policySteps = tariff.Steps.Taken.Count;

    /// <summary>Warns of each cell that refers the policy.</summary>
    /// <returns>The first cell that refuses it; null if none does.</returns>
    public MarkedCell? Underwrite(FactorValue[] risk, Holding holding, Calculation calculation)
    {
        foreach (var cell in tariff.Marked)
        {
            if (!cell.Concerns(holding.Covers) || !cell.Holds(risk))
                continue;
            if (cell.Refuses)
                return cell;
            calculation.Warn("referred", cell.Message);
        }

        return null;
    }

    /// <param name="steps">By peril, what receives the explanation; null for none.</param>
    /// <param name="byPeril">Receives each peril's part, or 0 if it is not held; empty for none.</param>
    /// <exception cref="InputException">The tables give no finite price.</exception>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Price Price(in ReadPolicy policy, in QuoteTerms terms, List<QuoteStep>[]? steps, Span<CoverPrice> byPeril)
    {
        // Each peril's own steps, for a year.
        int perils = _perils.Length;
        Span<double> loaded = perils <= MostPerilsOnStack ? stackalloc double[perils] : new double[perils];
        double totalLoaded = 0;
        double purePremium = 0;
        double? claims = 0;
        for (int place = 0; place < perils; place++)
        {
            var peril = _perils[place];
            if (!byPeril.IsEmpty)
                byPeril[place] = new CoverPrice(peril.Name, 0, 0);
            if (!peril.IsAmong(policy.Held))
                continue;

            double fitted = peril.Tables.Explain(policy.Risk, steps?[place]);
            double pure = Apply(peril.Steps.ToPure, fitted, steps?[place]);
            loaded[place] = Apply(peril.Steps.ToLoaded, pure, steps?[place]);
            if (!(loaded[place] > 0 && double.IsFinite(loaded[place])))
                throw new InputException("values", "are too far outside the fitted range to give a price");
            totalLoaded += loaded[place];
            if (tariff.IsRateBook)
                continue;

            purePremium += terms.Times(pure);
            claims += peril.Tables.Frequency(policy.Risk) * peril.Steps.OnClaims;
            if (!byPeril.IsEmpty)
                byPeril[place] = byPeril[place] with { PurePremium = terms.Times(pure) };
        }

        if (tariff.IsRateBook)
            (purePremium, claims) = ByModel(policy, terms, byPeril);

        // The whole policy's steps multiply every peril alike, which shares them in proportion to the loaded amounts.
        Span<Multiplier> shared = stackalloc Multiplier[_policySteps];
        shared = shared[..tariff.Steps.Write(totalLoaded, terms, shared)];
        double premium = 0;
        for (int place = 0; place < perils; place++)
        {
            if (!_perils[place].IsAmong(policy.Held))
                continue;
            double amount = Apply(shared, loaded[place], steps?[place]);
            amount = Apply(_perils[place].Steps.AfterPolicySteps, amount, steps?[place]);
            if (terms.Years != 1)
                amount = Apply([new Multiplier(StepKind.Exposure, terms.Years)], amount, steps?[place]);
            premium += amount;
            if (!byPeril.IsEmpty)
                byPeril[place] = byPeril[place] with { Premium = amount };
        }

        return new Price(premium, purePremium, claims is { } yearly ? terms.Times(yearly) : null);
    }

    /// <returns>The amount after the multipliers.</returns>
    private static double Apply(ReadOnlySpan<Multiplier> multipliers, double amount, List<QuoteStep>? steps)
    {
        foreach (var (kind, value) in multipliers)
        {
            amount *= value;
            steps?.Add(new QuoteStep(kind, "", value, amount));
        }

        return amount;
    }

    /// <summary>A rate book's pure premium on the quote's terms, and its expected claims a year.</summary>
    private (double PurePremium, double? Claims) ByModel(
        in ReadPolicy policy,
        in QuoteTerms terms,
        Span<CoverPrice> byPeril
    )
    {
        if (policy.ModelRisk is not { } risk)
            return (0, null);
        double purePremium = 0;
        double? claims = 0;
        foreach (var peril in tariff.Technical!.Perils)
        {
            if (!peril.IsAmong(policy.Held))
                continue;
            double fitted = peril.Tables.Explain(risk, steps: null);
            double pure = terms.Times(Apply(peril.Steps.ToPure, fitted, steps: null));
            purePremium += pure;
            claims += peril.Tables.Frequency(risk) * peril.Steps.OnClaims;
            for (int place = 0; place < byPeril.Length; place++)
            {
                if (_perils[place].Includes(peril))
                    byPeril[place] = byPeril[place] with { PurePremium = byPeril[place].PurePremium + pure };
            }
        }

        return (purePremium, claims);
    }
}
