namespace Ratewright.BonusMalus.Engine;

/// <summary>Shortens the moves of a retention that oscillates, and lengthens them again once it stops.</summary>
internal sealed class Damping(int states)
{
    private const double Recovery = 1.2;

    private readonly double[] _share = [.. Enumerable.Repeat(1.0, states)];
    private readonly double[] _lastMove = new double[states];

    public double Damp(int state, double move)
    {
        bool turnsBack = move * _lastMove[state] < 0;
        bool oscillates = turnsBack && Math.Abs(move) > Math.Abs(_lastMove[state]) / 2;
        _share[state] = oscillates ? _share[state] / 2 : Math.Min(1, _share[state] * Recovery);
        _lastMove[state] = move;
        return _share[state] * move;
    }
}
