// Gen runs the generator of protoc-gen-go on schema.txtpb, so that no protoc is needed.
package main

import (
	_ "embed"
	"log"
	"os"
	"path/filepath"
	"strings"

	gengo "google.golang.org/protobuf/cmd/protoc-gen-go/internal_gengo"
	"google.golang.org/protobuf/compiler/protogen"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/types/descriptorpb"
	"google.golang.org/protobuf/types/pluginpb"
)

//go:embed schema.txtpb
var schema string

func main() {
	for _, api := range []string{"open", "opaque"} {
		if err := generate(api); err != nil {
			log.Fatal(err)
		}
	}
}

func generate(api string) error {
	file := &descriptorpb.FileDescriptorProto{}
	if err := prototext.Unmarshal([]byte(strings.ReplaceAll(schema, "API", api)), file); err != nil {
		return err
	}
	plugin, err := protogen.Options{}.New(&pluginpb.CodeGeneratorRequest{
		FileToGenerate: []string{file.GetName()},
		Parameter:      new("default_api_level=API_" + strings.ToUpper(api)),
		ProtoFile:      []*descriptorpb.FileDescriptorProto{file},
	})
	if err != nil {
		return err
	}
	code, err := gengo.GenerateFile(plugin, plugin.Files[0]).Content()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(api, 0o777); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(api, "item.pb.go"), code, 0o666)
}
