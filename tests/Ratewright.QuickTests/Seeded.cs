using CsCheck;
using Xunit.Sdk;

namespace Ratewright.Tests;

/// <summary>Property tests that try the same cases on every run.</summary>
/// <remarks>The seed of CsCheck's own Sample fixes only its first case.</remarks>
internal static class Seeded
{
    public static void ForAll<T>(Gen<T> generator, int cases, Action<T> check)
    {
        var random = new PCG(stream: 1, seed: 1);
        for (int number = 1; number <= cases; number++)
        {
            var drawn = generator.Generate(random, null, out _);
            try
            {
                check(drawn);
            }
            catch (Exception failure)
            {
                throw new XunitException($"Case {number} fails: {Check.Print(drawn)}", failure);
            }
        }
    }
}
