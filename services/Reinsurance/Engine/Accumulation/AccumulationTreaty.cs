namespace Ratewright.Reinsurance.Engine;

/// <summary>The share of fatal accidents in which so many occupants are insured.</summary>
public readonly record struct Occupancy(int Count, double Probability);

/// <summary>The share of insured people who have a sum insured.</summary>
public readonly record struct SumInsured(double Amount, double Probability);

/// <param name="Probability">The vehicle's share of fatal accidents.</param>
public sealed record Vehicle(int Seats, DeathLaw Deaths, IReadOnlyList<Occupancy> Insured, double Probability = 1);

/// <summary>
/// Adds a multiple of the standard deviation of a year's payments, for a Poisson number of fatal accidents.
/// </summary>
public sealed record VarianceLoading(double StandardDeviations, double AccidentsPerYear);

/// <summary>A treaty that pays what one accident's insured deaths cost above a retention.</summary>
/// <remarks>
/// Source: Sousselier, "Réassurance du cumul d'accidents". Of n occupants a are insured and d die, so the insured
/// deaths are hypergeometric. Dropping one person at random from a, or from d, turns one such mixture into the next by
/// sums of positive terms: every table costs n² in all, with no factorial to overflow.
/// </remarks>
public sealed record AccumulationTreaty(string Name, IReadOnlyList<Vehicle> Vehicles)
{
    private const int MostSeats = 20_000;
    private const int MostSeatsInAll = 100_000;
    private const int MostSeatsTabulated = 100;

    // Smaller chances count as 0, since arithmetic on subnormal numbers is slow.
    private const double NearUnderflow = 1e-290;

    /// <summary>In the unit of the sums insured.</summary>
    public double Retention { get; init; } = 1;

    public double? Limit { get; init; }

    /// <summary>Each insured person's is drawn independently from this distribution.</summary>
    public IReadOnlyList<SumInsured> SumsInsured { get; init; } = [new(1, 1)];

    /// <summary>The share of the original premium that covers such deaths.</summary>
    public double PremiumShare { get; init; } = 1;

    public VarianceLoading? Loading { get; init; }

    /// <exception cref="InputException">
    /// Probabilities do not sum to 1, or more people are insured than there are seats.
    /// </exception>
    public AccumulationPrice Price(Calculation calculation)
    {
        Require.Share(PremiumShare, "premium_share");
        double[] weights = Require.Distribution(Vehicles.Select(vehicle => vehicle.Probability), "vehicles");
        int[] seats = EachVehicle(vehicle => Require.Between(vehicle.Seats, 1, MostSeats, "seats"));
        Require.That(
            seats.Sum(count => (long)count) <= MostSeatsInAll,
            "vehicles",
            $"may have at most {MostSeatsInAll:N0} seats in all"
        );
        var payments = new AccidentPayments(this, seats.Max(), calculation);
        var parts = EachVehicle(vehicle => Tabulate(vehicle, payments, calculation));

        double OverVehicles(double[] figure) =>
            parts.Select((part, i) => weights[i] * Expect(part.InsuredDeaths, figure)).Sum();
        double original = OverVehicles(payments.Gross);
        double excess = OverVehicles(payments.Mean);
        double square = OverVehicles(payments.Square);
        Require.That(original > 0, "insured", "nobody is insured, so there is no premium to share");

        double loadedRate = (excess + LoadingPerAccident(square)) / original;
        return new AccumulationPrice(
            Name,
            OriginalPremium: original,
            ExcessPremium: excess,
            StandardDeviation: Math.Sqrt(Math.Max(0, square - excess * excess)),
            ExcessRate: excess / original,
            LoadedRate: loadedRate,
            AppliedRate: loadedRate * PremiumShare,
            Vehicles: [.. parts.Select(part => part.Tables)]
        );
    }

    /// <summary>A lone vehicle's fields are the treaty's own, so its errors carry no place in a list.</summary>
    private T[] EachVehicle<T>(Func<Vehicle, T> work) =>
        Vehicles.Count == 1 ? [work(Vehicles[0])] : InputException.Each("vehicles", Vehicles, work);

    // A year of λ accidents on average has the variance λ × the mean square of one payment.
    private double LoadingPerAccident(double meanSquare)
    {
        if (Loading is null)
            return 0;
        double deviations = Require.NotNegative(Loading.StandardDeviations, "loading.standard_deviations");
        double accidents = Require.Positive(Loading.AccidentsPerYear, "loading.accidents_per_year");
        return deviations * Math.Sqrt(meanSquare / accidents);
    }

    /// <returns>The paper's tables, and the chance of each number of insured deaths in a fatal accident.</returns>
    private static (VehicleTables Tables, double[] InsuredDeaths) Tabulate(
        Vehicle vehicle,
        AccidentPayments payments,
        Calculation calculation
    )
    {
        int seats = vehicle.Seats;
        double[] deaths = vehicle.Deaths.Probabilities(seats);

        // With everyone dead the insured deaths are the insured; with everyone insured they are the deaths.
        double[] givenDeaths = InsuredOccupants(vehicle);
        double[] givenInsured = [.. deaths];

        var insuredDeaths = new double[seats + 1];
        var partial = new PartialPremium[seats];
        var curve = new RatePoint[seats];
        for (int size = seats; size >= 1; size--)
        {
            calculation.ThrowIfCancelled();
            ReadOnlySpan<double> ifSoManyDie = givenDeaths.AsSpan(0, size + 1);
            ReadOnlySpan<double> ifSoManyAreInsured = givenInsured.AsSpan(0, size + 1);
            partial[size - 1] = new PartialPremium(
                Deaths: size,
                Probability: deaths[size],
                OriginalPremium: Expect(ifSoManyDie, payments.Gross),
                ExcessPremium: Expect(ifSoManyDie, payments.Mean),
                InsuredDeaths: seats <= MostSeatsTabulated ? ifSoManyDie.ToArray() : []
            );
            double excessRate = Expect(ifSoManyAreInsured, payments.Mean) / Expect(ifSoManyAreInsured, payments.Gross);
            curve[size - 1] = new RatePoint(size, excessRate);

            for (int x = 0; x <= size; x++)
                insuredDeaths[x] += deaths[size] * ifSoManyDie[x];
            DropOne(givenDeaths, size);
            DropOne(givenInsured, size);
        }

        return (new VehicleTables(seats, partial, curve), insuredDeaths);
    }

    /// <summary>The chance that 0, 1, 2... of the occupants are insured.</summary>
    private static double[] InsuredOccupants(Vehicle vehicle)
    {
        double[] shares = Require.Distribution(vehicle.Insured.Select(occupancy => occupancy.Probability), "insured");
        var chances = new double[vehicle.Seats + 1];
        foreach (var (i, occupancy) in vehicle.Insured.Index())
        {
            Require.That(
                occupancy.Count >= 0 && occupancy.Count <= vehicle.Seats,
                $"insured[{i}].count",
                $"{occupancy.Count} insured people do not fit in {vehicle.Seats} seats"
            );
            chances[occupancy.Count] += shares[i];
        }

        return chances;
    }

    // Of `size` people x are insured and dead; the one dropped is among them with chance x / size.
    private static void DropOne(double[] chances, int size)
    {
        for (int x = 0; x < size; x++)
        {
            double chance = (chances[x] * (size - x) + chances[x + 1] * (x + 1)) / size;
            chances[x] = chance < NearUnderflow ? 0 : chance;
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
