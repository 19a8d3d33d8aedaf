namespace Ratewright.Tariff.Engine;

/// <summary>The instructions that accumulate a GLM's normal equations.</summary>
public enum GlmKernel
{
    /// <summary>Vector instructions where the processor has them, else portable code.</summary>
    Fastest,

    /// <summary>Scalar code on one thread.</summary>
    Portable,
}
