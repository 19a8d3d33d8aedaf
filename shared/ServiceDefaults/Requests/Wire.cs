using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace Ratewright.ServiceDefaults;

/// <summary>Looks through a serialised message beside its description, without building it.</summary>
public static class Wire
{
    /// <summary>A number can come in one byte and take eight, and an object takes about 64.</summary>
    internal const int NumbersPerItem = 8;

    /// <summary>Protobuf's parser refuses deeper nesting.</summary>
    private const int DeepestNesting = 100;

    /// <summary>
    /// The path of the first field or enum value that the description lacks; null if it has them all.
    /// </summary>
    /// <exception cref="InvalidDataException">The bytes are no message.</exception>
    public static string? FirstUnknown(byte[] message, MessageDescriptor type) =>
        FirstUnknown(new ArraySegment<byte>(message), type, 0);

    /// <summary>
    /// The nested messages, texts and unknown fields at any depth: the objects that parsing would make.
    /// </summary>
    /// <remarks>A list's numbers count too, by <see cref="NumbersPerItem"/>.</remarks>
    internal static long CountItems(byte[] message, MessageDescriptor type)
    {
        long items = 0;
        long numbers = 0;
        try
        {
            Count(message, type, 0);
        }
        catch (InvalidDataException)
        {
            // The parser gets no further than this either.
        }

        return items + numbers / NumbersPerItem;

        void Count(ArraySegment<byte> content, MessageDescriptor contentType, int depth)
        {
            for (var reader = new FieldReader(content); reader.Next(); )
            {
                var field = contentType.FindFieldByNumber(reader.Number);
                if (field is null or { FieldType: FieldType.Message or FieldType.String or FieldType.Bytes })
                    items++;
                else if (field.IsRepeated)
                    numbers += CountNumbers(reader.Content, field.FieldType);
                if (field is { FieldType: FieldType.Message } && depth < DeepestNesting)
                    Count(reader.Content, field.MessageType, depth + 1);
            }
        }
    }

    private static int CountNumbers(ArraySegment<byte> packed, FieldType type)
    {
        if (type == FieldType.Double)
            return packed.Count / sizeof(double);

        // The contracts' other numbers are varints, each of which ends with its only byte under 128.
        int count = 0;
        foreach (byte next in packed)
            count += next < 0x80 ? 1 : 0;
        return count;
    }

    private static bool AreKnownValues(List<int> values, EnumDescriptor type) =>
        values.TrueForAll(value => type.FindValueByNumber(value) is not null);

    private static string? FirstUnknown(ArraySegment<byte> message, MessageDescriptor type, int depth)
    {
        for (var reader = new FieldReader(message); reader.Next(); )
        {
            var field = type.FindFieldByNumber(reader.Number);
            if (field is null)
                return $"field {reader.Number}";
            if (field.FieldType == FieldType.Enum && !AreKnownValues(reader.Integers(), field.EnumType))
                return field.Name;
            if (field.FieldType != FieldType.Message || depth >= DeepestNesting)
                continue;
            if (FirstUnknown(reader.Content, field.MessageType, depth + 1) is { } inner)
                return $"{field.Name}.{inner}";
        }

        return null;
    }

    /// <summary>
    /// Steps through the fields of one message. It allocates nothing, where protobuf's reader copies each nested
    /// message.
    /// </summary>
    private struct FieldReader(ArraySegment<byte> message)
    {
        private int _position;

        public int Number { get; private set; }

        /// <summary>The field's bytes, without its tag and length.</summary>
        public ArraySegment<byte> Content { get; private set; }

        public bool Next()
        {
            if (_position == message.Count)
                return false;
            uint tag = (uint)ReadVarint();
            Number = WireFormat.GetTagFieldNumber(tag);
            ulong length = WireFormat.GetTagWireType(tag) switch
            {
                WireFormat.WireType.Varint => LengthOfVarint(),
                WireFormat.WireType.Fixed64 => sizeof(long),
                WireFormat.WireType.Fixed32 => sizeof(int),
                WireFormat.WireType.LengthDelimited => ReadVarint(),
                // The markers of a group, which proto3 does not use, have no content.
                _ => 0,
            };
            if (length > (ulong)(message.Count - _position))
                throw new InvalidDataException("A field runs past the end of its message.");
            Content = message.Slice(_position, (int)length);
            _position += Content.Count;
            return true;
        }

        /// <summary>The field's one integer, or its packed integers.</summary>
        public readonly List<int> Integers()
        {
            var packed = new FieldReader(Content);
            List<int> values = [];
            while (packed._position < Content.Count)
                values.Add((int)packed.ReadVarint());
            return values;
        }

        private ulong LengthOfVarint()
        {
            int start = _position;
            ReadVarint();
            int length = _position - start;
            _position = start;
            return (ulong)length;
        }

        // Seven bits a byte, the lowest first. The top bit says that another byte follows.
        private ulong ReadVarint()
        {
            ulong value = 0;
            for (int shift = 0; shift < 64 && _position < message.Count; shift += 7)
            {
                byte next = message[_position++];
                value |= (ulong)(next & 0x7F) << shift;
                if (next < 0x80)
                    return value;
            }

            throw new InvalidDataException("A number runs past the end of its message.");
        }
    }
}
