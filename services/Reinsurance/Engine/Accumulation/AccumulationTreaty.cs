namespace Ratewright.Reinsurance.Engine;

/// <summary>The share of fatal accidents in which so many occupants are insured.</summary>
public readonly record struct Occupancy(int Count, double Probability);

/// <summary>The share of insured people who have a sum insured.</summary>
public readonly record struct SumInsured(double Amount, double Probability);

/// <param name="Probability">The vehicle's share of fatal accidents.</param>
public sealed record Vehicle(int Seats, DeathLaw Deaths, IReadOnlyList<Occupancy> Insured, double Probability = 1);

/// <summary>Adds a multiple of the standard deviation of a year's payments, for a Poisson number of fatal accidents.</summary>
public sealed record VarianceLoading(double StandardDeviations, double AccidentsPerYear);

/// <param name="InsuredDeaths">The chance of 0, 1, 2... insured deaths; empty above 100 seats.</param>
public sealed record PartialPremium(
    int Deaths,
    double Probability,
    double OriginalPremium,
    double ExcessPremium,
    IReadOnlyList<double> InsuredDeaths
);

public sealed record RatePoint(int Insured, double ExcessRate);

public sealed record VehicleTables(
    int Seats,
    IReadOnlyList<PartialPremium> PartialPremiums,
    IReadOnlyList<RatePoint> Curve
);

/// <summary>The price of an accumulation treaty. Amounts are per fatal accident.</summary>
/// <param name="AppliedRate">The loaded rate on the whole original premium.</param>
public sealed record AccumulationPrice(
    string Name,
    double OriginalPremium,
    double ExcessPremium,
    double StandardDeviation,
    double ExcessRate,
    double LoadedRate,
    double AppliedRate,
    IReadOnlyList<VehicleTables> Vehicles
);

/// <summary>A treaty that pays what one accident's insured deaths cost above a retention.</summary>
/// <remarks>
/// Source: Sousselier, "Réassurance du cumul d'accidents". Of n occupants a are insured and d die, so the insured deaths are
/// hypergeometric. Dropping one person at random from a, or from d, turns one such mixture into the next by sums of positive
/// terms: every table costs n² in all, with no factorial to overflow.
/// </remarks>
public sealed record AccumulationTreaty(string Name, IReadOnlyList<Vehicle> Vehicles)
{
    private const int MostSeats = 20_000;
    private const int MostSeatsTabulated = 100;

    /// <summary>In the unit of the sums insured.</summary>
    public double Retention { get; init; } = 1;

    public double? Limit { get; init; }

    /// <summary>Each insured person's is drawn independently from this law.</summary>
    public IReadOnlyList<SumInsured> SumsInsured { get; init; } = [new(1, 1)];

    /// <summary>The share of the original premium that covers such deaths.</summary>
    public double PremiumShare { get; init; } = 1;

    public VarianceLoading? Loading { get; init; }

    /// <exception cref="InputException">Probabilities do not sum to 1, or more people are insured than there are seats.</exception>
    public AccumulationPrice Price(Calculation calculation)
    {
        Require.Share(PremiumShare, "premium_share");
        double[] weights = Require.Distribution(Vehicles.Select(vehicle => vehicle.Probability), "vehicles");
        T[] Each<T>(Func<Vehicle, T> work) =>
            Vehicles.Count == 1 ? [work(Vehicles[0])] : InputException.Each("vehicles", Vehicles, work);

        var payments = new AccidentPayments(
            this,
            Each(vehicle => Require.Between(vehicle.Seats, 1, MostSeats, "seats")).Max(),
            calculation
        );
        var parts = Each(vehicle => Tabulate(vehicle, payments, calculation));
        double Mixed(double[] figure) =>
            parts.Select((part, i) => weights[i] * Expect(part.InsuredDeaths, figure)).Sum();
        double original = Mixed(payments.Gross),
            excess = Mixed(payments.Mean),
            square = Mixed(payments.Square);
        Require.That(original > 0, "insured", "nobody is insured, so there is no premium to share");

        double loading = Loading is null
            ? 0
            : Require.NotNegative(Loading.StandardDeviations, "loading.standard_deviations")
                * Math.Sqrt(square / Require.Positive(Loading.AccidentsPerYear, "loading.accidents_per_year"));
        double loaded = (excess + loading) / original;
        return new AccumulationPrice(
            Name,
            original,
            excess,
            Math.Sqrt(Math.Max(0, square - excess * excess)),
            excess / original,
            loaded,
            loaded * PremiumShare,
            [.. parts.Select(part => part.Tables)]
        );
    }

    private static (VehicleTables Tables, double[] InsuredDeaths) Tabulate(
        Vehicle vehicle,
        AccidentPayments payments,
        Calculation calculation
    )
    {
        int seats = vehicle.Seats;
        double[] deaths = vehicle.Deaths.Probabilities(seats),
            insured = new double[seats + 1],
            overall = new double[seats + 1];
        foreach (
            var (i, probability) in Require
                .Distribution(vehicle.Insured.Select(occupancy => occupancy.Probability), "insured")
                .Index()
        )
        {
            int count = vehicle.Insured[i].Count;
            Require.That(
                count >= 0 && count <= seats,
                $"insured[{i}].count",
                $"{count} insured people do not fit in {seats} seats"
            );
            insured[count] += probability;
        }

        // With everyone dead the insured deaths are the insured; with everyone insured they are the deaths.
        double[] givenDeaths = insured,
            givenInsured = [.. deaths];
        var partial = new PartialPremium[seats];
        var curve = new RatePoint[seats];
        for (int size = seats; size >= 1; size--)
        {
            calculation.ThrowIfCancelled();
            ReadOnlySpan<double> row = givenDeaths.AsSpan(0, size + 1),
                column = givenInsured.AsSpan(0, size + 1);
            partial[size - 1] = new PartialPremium(
                size,
                deaths[size],
                Expect(row, payments.Gross),
                Expect(row, payments.Mean),
                seats <= MostSeatsTabulated ? row.ToArray() : []
            );
            curve[size - 1] = new RatePoint(size, Expect(column, payments.Mean) / Expect(column, payments.Gross));
            for (int x = 0; x <= size; x++)
                overall[x] += deaths[size] * row[x];
            DropOne(givenDeaths, size);
            DropOne(givenInsured, size);
        }

        return (new VehicleTables(seats, partial, curve), overall);
    }

    // Of `size` people x are insured and dead; the one dropped is among them with chance x / size.
    private static void DropOne(double[] chances, int size)
    {
        for (int x = 0; x < size; x++)
        {
            double chance = (chances[x] * (size - x) + chances[x + 1] * (x + 1)) / size;
            chances[x] = chance < 1e-290 ? 0 : chance;
        }
    }

    private static double Expect(ReadOnlySpan<double> chances, double[] figure)
    {
        double sum = 0;
        for (int x = 0; x < chances.Length; x++)
            sum += chances[x] * figure[x];
        return sum;
    }
}
