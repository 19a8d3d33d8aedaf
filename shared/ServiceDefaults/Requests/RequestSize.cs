using System.Buffers;
using Google.Protobuf.Reflection;
using Grpc.Core;

namespace Ratewright.ServiceDefaults;

/// <summary>
/// The bounds on one message of a method. They are checked before it is parsed, since parsing is what takes the memory.
/// </summary>
internal sealed class RequestSize(MethodDescriptor method, Limits limits)
{
    private readonly bool _isSmall =
        Permission.IsSingleQuote(method) || method.Name.StartsWithAny("Get", "List", "Watch", "Delete", "Cancel");

    /// <exception cref="RefusalException">The message is too long.</exception>
    public void CheckBytes(long bytes)
    {
        if (_isSmall && bytes > limits.QuoteBytes)
            throw Exceeded("bytes", limits.QuoteBytes, nameof(Limits.QuoteBytes));
        if (bytes > limits.RequestBytes)
            throw Exceeded("bytes", limits.RequestBytes, nameof(Limits.RequestBytes));
    }

    /// <summary>
    /// Whether a protobuf message is long enough to hold too many items, which take two bytes or more each.
    /// </summary>
    public bool MayHoldTooManyItems(long bytes) => bytes > 2 * limits.RequestItems;

    /// <exception cref="RefusalException">The protobuf message holds too many items.</exception>
    public void CheckItems(byte[] message) => CheckItems(Wire.CountItems(message, method.InputType));

    /// <summary>Counts the objects, texts and numbers of a JSON body.</summary>
    /// <remarks>Names of fields are texts too, so texts count half. The commas stand for the numbers.</remarks>
    /// <exception cref="RefusalException">The body holds too many items.</exception>
    public void CheckJsonItems(ReadOnlySequence<byte> body)
    {
        long objects = 0;
        long quotationMarks = 0;
        long commas = 0;
        foreach (var segment in body)
        {
            objects += segment.Span.Count((byte)'{');
            quotationMarks += segment.Span.Count((byte)'"');
            commas += segment.Span.Count((byte)',');
        }

        CheckItems(objects + quotationMarks / 4 + commas / Wire.NumbersPerItem);
    }

    private void CheckItems(long items)
    {
        if (items > limits.RequestItems)
            throw Exceeded("items", limits.RequestItems, nameof(Limits.RequestItems));
    }

    private RefusalException Exceeded(string what, long most, string limit) =>
        new(
            StatusCode.ResourceExhausted,
            Limits.Exceeded("", $"the {method.InputType.Name} has more {what}", most, limit).Reason
        );
}
