namespace Ratewright.Tariff.Engine.Demand;

/// <summary>Closes the gap between a choice and its bound, which is wide where one item outweighs the others.</summary>
/// <remarks>
/// An option's regret is what it lacks of its item's best margin + λ × amount. A choice that meets the floor falls
/// short of the bound by at least the sum of its regrets, so only options whose regret is below the gap can improve on
/// it. Dynamic programming tries those, item by item from the least regret. It keeps the partial choices that no other
/// beats on both amount and margin.
/// </remarks>
/// <param name="rate">The λ of the bound. Every option of the start is its item's best under it.</param>
internal sealed class GapSearch(IPriceOptions options, Floor floor, double rate, Choice start, Calculation calculation)
{
    // Beyond so many partial choices, the best so far is returned without proof.
    private const int MostTrials = 2_000_000;

    // In a book of so many items, a gap below this share of the premium is not worth a pass.
    private const int ManyItems = 10_000;
    private const double NegligibleGap = 1e-6;

    private Trial _best = new(start.Total, Regret: 0, Before: null, Item: 0, Option: 0);

    private double Gap => start.Bound - _best.Total.Margin;

    public Choice Run()
    {
        if (options.Items > ManyItems && Gap < NegligibleGap * start.Total.Premium)
            return start;

        List<Trial> trials = [_best];
        int tried = 0;
        var byLeastRegret = Alternatives().OrderBy(moves => moves[0].Regret);
        foreach (var moves in byLeastRegret.TakeWhile(moves => moves[0].Regret < Gap))
        {
            calculation.ThrowIfCancelled();
            tried += trials.Count * (moves.Length + 1);
            if (tried > MostTrials)
                return BestChoice();
            trials = Extend(trials, moves);
        }

        return BestChoice() with
        {
            IsProven = true,
        };
    }

    /// <summary>
    /// For each item that has any, the moves to its other options with a regret below the gap, from the least.
    /// </summary>
    private IEnumerable<Move[]> Alternatives()
    {
        var outcomes = new Outcome[options.Options];
        List<Move> moves = [];
        for (int item = 0; item < options.Items; item++)
        {
            options.Fill(item, outcomes);
            moves.Clear();
            for (int option = 0; option < outcomes.Length; option++)
            {
                var change = outcomes[option] - outcomes[start.Options[item]];
                double regret = -(change.Margin + rate * floor.AmountOf(change));
                if (regret < Gap && change != default)
                    moves.Add(new Move(item, option, change, regret));
            }

            if (moves.Count > 0)
                yield return [.. moves.OrderBy(move => move.Regret)];
        }
    }

    private List<Trial> Extend(List<Trial> trials, Move[] moves)
    {
        List<Trial> extended = [.. trials];
        foreach (var trial in trials)
        {
            foreach (var move in moves.TakeWhile(move => trial.Regret + move.Regret < Gap))
            {
                var next = new Trial(
                    trial.Total + move.Change,
                    trial.Regret + move.Regret,
                    trial,
                    move.Item,
                    move.Option
                );
                extended.Add(next);
                if (floor.IsMetBy(next.Total) && next.Total.Margin > _best.Total.Margin)
                    _best = next;
            }
        }

        List<Trial> unbeaten = [];
        var promising = extended.Where(trial => trial.Regret < Gap);
        foreach (var trial in promising.OrderByDescending(trial => floor.AmountOf(trial.Total)))
        {
            if (unbeaten.Count == 0 || trial.Total.Margin > unbeaten[^1].Total.Margin)
                unbeaten.Add(trial);
        }

        return unbeaten;
    }

    private Choice BestChoice()
    {
        int[] chosen = [.. start.Options];
        for (var trial = _best; trial.Before is not null; trial = trial.Before)
            chosen[trial.Item] = trial.Option;
        return new Choice(chosen, _best.Total, Math.Max(start.Bound, _best.Total.Margin), IsProven: false);
    }

    private readonly record struct Move(int Item, int Option, Outcome Change, double Regret);

    /// <summary>The choice before it, with one item at another option.</summary>
    private sealed record Trial(Outcome Total, double Regret, Trial? Before, int Item, int Option);
}
